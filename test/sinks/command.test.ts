import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { rootline, startRootline } from "../support/cli.ts";
import { folderWith } from "../support/folder.ts";
import { numbered, sinkFor, useSinkSession } from "../support/sinks.ts";
import { filePipeline } from "../support/store.ts";

const session = useSinkSession();
const PATIENT = { timeout: 60_000 };

function optionsIn(cwd) {
  return { cwd, env: { DATABASE_URL: session.store.url, ROOTLINE_HOME: join(cwd, "home") } };
}

test("a runner process serves a YAML sink, whose path starts where it was added, and prints a stdout sink", async () => {
  const lots = await filePipeline(session);
  await lots.load(numbered(2));
  const { company } = lots.ref;
  const folder = folderWith({ "disk.yaml": "name: disk\nkind: file\npath: out/lots.jsonl\n" });
  const added = await rootline(["sink", "add", company, "disk.yaml"], optionsIn(folder));
  expect(added).toMatchObject({ status: 0, stdout: "Added disk, with 2 records to deliver.\n" });
  await sinkFor(session, lots, { kind: "stdout" });

  const runner = startRootline(["runner"], optionsIn(folderWith()));
  onTestFinished(async () => void (runner.child.kill() && (await runner.done)));
  await expect.poll(() => runner.output.stdout.split("\n").length, PATIENT).toBe(3);
  await expect.poll(() => readFileSync(join(folder, "out/lots.jsonl"), "utf8"), PATIENT).toBe(runner.output.stdout);
  const { stdout } = await rootline(["sink", "list", company], optionsIn(folder));
  expect(stdout).toMatch(/disk +file +caught up +0 +2 +0 /);
});

test("the retention command changes only the limits that it is given", async () => {
  const { company } = (await filePipeline(session)).ref;
  const retention = (...flags) => rootline(["company", "retention", company, ...flags], optionsIn(folderWith()));
  await retention("--versions", "90d,10", "--runs", "5");
  const { stdout } = await retention("--runs", "off", "--dead-letters", "1w", "--json");
  expect(JSON.parse(stdout).policy).toEqual({
    versions: { max_age: "90d", max_count: 10 },
    dead_letters: { max_age: "1w" },
  });
});
