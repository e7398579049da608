// The scripts that this serves are JavaScript, since on a fresh clone they run under Node 20.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** @param {string} path */
export function readIfPresent(path) {
  try {
    return readFileSync(join(ROOT, path), "utf8");
  } catch {
    return undefined;
  }
}

/**
 * Runs one step of the set-up with the project's own tools first on the PATH, and ends the script if it fails.
 * Its output shows only then. All goes to stderr, since `npm pack` prints its result on stdout.
 * @param {string} title
 * @param {string} program
 * @param {string[]} args
 */
export function runStep(title, program, args) {
  process.stderr.write(`${title}...\n`);
  const PATH = [join(ROOT, "node_modules/.bin"), process.env.PATH].join(delimiter);
  const env = { ...process.env, PATH, NEXT_TELEMETRY_DISABLED: "1" };
  const options = { cwd: ROOT, env, maxBuffer: Number.POSITIVE_INFINITY };
  const { status, signal, error, stdout, stderr } = spawnSync(program, args, options);
  if (status === 0) return;
  const cause = error?.message ?? (signal ? `It was ended by ${signal}.` : "The cause is above.");
  process.stderr.write(`${stdout ?? ""}${stderr ?? ""}Error: ${title} failed. ${cause}\n`);
  process.exit(1);
}
