import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { companyFolder } from "../../lib/base/settings.ts";
import { useSharedSession } from "../access/support.ts";
import { folderWith } from "../support/folder.ts";
import { numbered, sinkFor } from "../support/sinks.ts";
import { filePipeline } from "../support/store.ts";

const session = useSharedSession();

/** `add` adds a sink as one of the company's admins. */
async function setUp() {
  const lots = await filePipeline(session);
  await lots.load(numbered(1));
  const { company } = lots.ref;
  const admin = { store: session.store, actor: { kind: "token", name: "admin", company, role: "admin" } };
  return { own: companyFolder(company), add: (settings) => sinkFor(admin, lots, settings) };
}

test("a company admin's file sink writes in the company's folder, and nowhere else", async () => {
  const { own, add } = await setUp();
  const outside = folderWith();
  await expect(add({ kind: "file", path: join(outside, "out.jsonl") })).rejects.toMatchObject({ code: "OUT_OF_REACH" });

  const linked = await add({ name: "linked", kind: "file", path: "later/out.jsonl" });
  await add({ kind: "file", path: "out.jsonl" });
  mkdirSync(own, { recursive: true });
  symlinkSync(outside, join(own, "later"));
  expect(await linked.deliver()).toMatchObject({ lastError: { code: "PATH_REFUSED" } });
  expect(readdirSync(outside)).toEqual([]);
  expect(existsSync(join(own, "out.jsonl"))).toBe(true);
});

test("a company admin's Postgres sink cannot write to the store", async () => {
  const sink = await (await setUp()).add({ kind: "postgres", connection: session.store.url, table: "lots" });
  expect(await sink.deliver()).toMatchObject({ lag: 1, lastError: { code: "ADDRESS_REFUSED" } });
});
