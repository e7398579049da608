import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { ROOT } from "../support/cli.ts";

function stepEndingWith(status) {
  const step = `console.log("a route"); console.error("a note"); process.exitCode = ${status}`;
  const source = `(await import("./scripts/tools.js")).runStep("Building", "node", ["--eval", ${JSON.stringify(step)}])`;
  return spawnSync(process.execPath, ["--input-type=module", "--eval", source], { cwd: ROOT, encoding: "utf8" });
}

test("a step of the set-up prints one line, and all its output only when it fails", () => {
  expect(stepEndingWith(0)).toMatchObject({ status: 0, stdout: "", stderr: "Building...\n" });
  expect(stepEndingWith(3)).toMatchObject({
    status: 1,
    stdout: "",
    stderr: "Building...\na route\na note\nError: Building failed. The cause is above.\n",
  });
});
