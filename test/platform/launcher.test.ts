import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { ROOT } from "../support/cli.ts";
import { folderWith } from "../support/folder.ts";

const LAUNCHER = pathToFileURL(join(ROOT, "bin/pinned-node.js"));

/** A Node that reports an old version, and then runs `work` through the launcher. The real version shows after a handover. */
function script(work, { canExec }) {
  const source = `
    import { onPinnedNode } from "${LAUNCHER}";
    if (!process.env.HANDED_OVER) {
      process.env.HANDED_OVER = "1";
      Object.defineProperty(process.versions, "node", { value: "20.0.0" });
      process.execPath = "old-node";
      if (${!canExec}) delete process.execve;
    }
    await onPinnedNode(async () => { ${work} });`;
  return join(folderWith({ "main.mjs": source }), "main.mjs");
}

async function startReady(path) {
  const child = spawn(process.execPath, [path]);
  onTestFinished(() => void child.kill());
  await once(child.stdout, "data");
  return child;
}

describe.each([{ canExec: true }, { canExec: false }])("under an old Node with execve: $canExec", (node) => {
  const WAIT = 'console.log("ready"); setTimeout(() => {}, 600_000)';

  test("arguments, input, output and the exit status pass through, with nothing added", () => {
    const work =
      "console.log(parseInt(process.versions.node), process.argv[2]); process.stdin.pipe(process.stdout); process.exitCode = 2";
    const result = spawnSync(process.execPath, [script(work, node), "a b"], { input: "in", encoding: "utf8" });
    expect(result).toMatchObject({ status: 2, stdout: "24 a b\nin", stderr: "" });
  });

  test("a signal reaches the work, and death by a signal shows as one", async () => {
    const handling = await startReady(script(`process.on("SIGINT", () => process.exit(7)); ${WAIT}`, node));
    handling.kill("SIGINT");
    expect(await once(handling, "exit")).toEqual([7, null]);

    const dying = await startReady(script(WAIT, node));
    dying.kill("SIGTERM");
    expect(await once(dying, "exit")).toEqual([null, "SIGTERM"]);
  });

  test("a file that is passed as a descriptor can still be read, and the heap is limited", () => {
    const work =
      'console.log(process.getBuiltinModule("fs").readFileSync(process.argv[2], "utf8"), ...process.execArgv)';
    const shell = '"$0" "$1" /dev/fd/7 7< <(printf piped)';
    const { stdout } = spawnSync("bash", ["-c", shell, process.execPath, script(work, node)], { encoding: "utf8" });
    expect(stdout).toMatch(/^piped --max-semi-space-size=/);
  });

  test("kill -9 leaves no orphan", async () => {
    const child = await startReady(script(WAIT, node));
    child.kill("SIGKILL");
    // Its output closes only when every process that holds it has ended.
    expect(await once(child, "close")).toEqual([null, "SIGKILL"]);
  });
});
