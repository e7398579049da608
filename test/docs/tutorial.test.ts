import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { ROOT } from "../support/cli.ts";
import { folderWith, jsonl } from "../support/folder.ts";
import { createDatabase } from "../support/postgres.ts";
import { pipelineHandle } from "../support/store.ts";

function shellBlocks(page) {
  return Array.from(readFileSync(join(ROOT, page), "utf8").matchAll(/```sh\n(.*?)```/gs), ([, block]) => block);
}

/** Runs the commands in a folder with these files, on a new store, and gives the pipeline `lots` of `acme`. */
async function follow(blocks, files, onTestFinished) {
  const store = await createDatabase();
  onTestFinished(store.drop);
  const script = ['rootline() { "$NODE" "$ROOT/bin/rootline.js" "$@"; }', ...blocks]
    .join("\n")
    .replaceAll("node bin/rootline.js", "rootline");
  const env = { ...process.env, NODE: process.execPath, ROOT, DATABASE_URL: store.url };
  await promisify(execFile)("bash", ["-e", "-c", script], { cwd: folderWith(files), env });
  return pipelineHandle({ store, actor: { kind: "command line" } }, "acme", "lots");
}

test("the tutorial's commands load, replay and change the lots", async ({ onTestFinished }) => {
  const lots = await follow(shellBlocks("docs/first-pipeline.md"), {}, onTestFinished);
  expect(await lots.status()).toMatchObject({ recordCount: 4, openDeadLetters: 0 });
  expect(await lots.payloads()).toContain('{"lot_id":"L-003","line":"B","quantity":"45"}');
});

test("the README's commands load a user's own file", async ({ onTestFinished }) => {
  const blocks = shellBlocks("README.md").filter((block) => block.includes("pipeline add"));
  const lots = await follow(blocks, { "lots.jsonl": jsonl([{ id: "a" }, { id: "b" }]) }, onTestFinished);
  expect(await lots.payloads()).toEqual(['{"id":"a"}', '{"id":"b"}']);
});
