import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";

export const ROOT = join(import.meta.dirname, "../..");

/** Starts the command. `output` fills as it prints, and `done` gives its status and all that it printed. */
export function startRootline(args, { cwd = ROOT, env = {}, input = "" } = {}) {
  const child = spawn(process.execPath, [join(ROOT, "bin/rootline.js"), ...args], {
    cwd,
    env: { ...process.env, ...env },
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  child.stdin.on("error", () => {}).end(input);
  return { child, output, done: once(child, "close").then(([status]) => ({ status, ...output })) };
}

export function rootline(args, options) {
  return startRootline(args, options).done;
}
