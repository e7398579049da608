import { describe, expect, test, vi } from "vitest";
import { executeHere } from "../../lib/engine/store/execute-here.ts";
import { browseDeadLetters, groupDeadLetters } from "../../lib/ops/dead-letters/browse.ts";
import { bulkDeadLetters } from "../../lib/ops/dead-letters/bulk.ts";
import { discardDeadLetter, reopenDeadLetter } from "../../lib/ops/dead-letters/discard.ts";
import { checkFix, draftFix, fixDeadLetter } from "../../lib/ops/dead-letters/fix.ts";
import { getDeadLetter } from "../../lib/ops/dead-letters/get.ts";
import { getActivity } from "../../lib/ops/health/activity.ts";
import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { folderWith } from "../support/folder.ts";
import { filePipeline, newCompany, pipelineHandle, useSession } from "../support/store.ts";

const session = useSession();
vi.stubEnv("ROOTLINE_SECRET_KEY", "a key that only this test uses");
const NEEDS_LINE = { required_paths: ["/line"] };

const execute = (id) => executeHere(session.store, id, { signal: new AbortController().signal });

/** The verbs of a pipeline's first dead letter, bound to it. */
async function firstLetter(pipeline) {
  const [{ id }] = await pipeline.deadLetters();
  const call = (verb, input = {}) =>
    verb({ ...session, executesRuns: true }, { company: pipeline.ref.company, id, ...input });
  return { call, fix: async (text) => execute((await call(fixDeadLetter, { text })).id) };
}

async function loaded(records, contract = NEEDS_LINE) {
  const pipeline = await filePipeline(session, contract);
  await pipeline.load(records);
  return { ...pipeline, ...(await firstLetter(pipeline)) };
}

async function added(document, company = undefined) {
  const slug = company ?? (await newCompany(session));
  await addPipeline(session, { company: slug, approve: true, document: { name: "added", version: "v1", ...document } });
  const pipeline = pipelineHandle(session, slug, "added");
  await pipeline.run();
  return { ...pipeline, ...(await firstLetter(pipeline)) };
}

describe("a fix", () => {
  test.each([
    ["new", [{ id: 1 }]],
    ["changed", [{ id: 1, line: "old" }, { id: 1 }]],
    ["unchanged", [{ line: "A", id: 1 }, { id: 1 }]],
    ["superseded", [{ id: 1 }, { id: 1, line: "newer" }]],
  ])("is foretold as %s, and its replay agrees", async (result, records) => {
    const { call, fix } = await loaded(records);
    const text = '{\n  "id": 1,\n  "line": "A"\n}';
    expect(await call(checkFix, { text })).toEqual({ result, recordId: "1", issues: [] });
    const { counts, tallies } = await fix(text);
    expect({ ...counts, ...tallies }[result]).toBe(1);
  });

  test("that changes the id is told of the record that keeps the old one", async () => {
    const { call } = await loaded([{ id: 1, line: "old" }, { id: 1 }]);
    expect(await call(checkFix, { text: '{"id":2,"line":"A"}' })).toMatchObject({
      result: "new",
      beside: { originalId: "1", storedId: "1" },
    });
  });

  test.each([
    ["a hash", ["/code"], expect.stringMatching(/[0-9a-f]{16}/)],
    ["other id paths", ["/id"], "7"],
  ])("that gives an id is told of the original that was stored under %s", async (_, record_id_paths, storedId) => {
    const lots = await filePipeline(session, { record_id_paths, record_id_policy: "hash_fallback" });
    await lots.load([{ id: 7 }]);
    const strict = { version: "v2", record_id_paths: ["/code"], record_id_policy: "strict" };
    const document = { ...(await lots.status()).document, ...strict };
    await addPipeline(session, { company: lots.ref.company, document, approve: true });
    await lots.run();
    const { call, fix } = await firstLetter(lots);
    const text = '{"id":7,"code":"A"}';
    expect(await call(checkFix, { text })).toMatchObject({ result: "new", beside: { originalId: null, storedId } });
    await fix(text);
    expect(await lots.payloads()).toEqual(['{"id":7}', text]);
    const deleting = { ...document, detect_deletes: true };
    await addPipeline(session, { company: lots.ref.company, document: deleting });
    await lots.run();
    expect(await lots.payloads()).toEqual([text]);
  });

  test("that the contract rejects or filters out is not kept", async () => {
    const { call, fix } = await loaded([{ id: 1 }], { ...NEEDS_LINE, filter: "id != 0" });
    expect((await call(checkFix, { text: '{"id":1,,}' })).issues).toMatchObject([{ code: "INVALID_JSON", offset: 8 }]);
    await expect(fix('{"id":2}')).rejects.toMatchObject({ code: "FIX_REJECTED", issues: [{ path: "/line" }] });
    await expect(fix('{"id":0,"line":"A"}')).rejects.toMatchObject({ code: "FIX_FILTERED" });
    expect(await call(getDeadLetter)).toMatchObject({ status: "open", fix: null });
  });

  test("is redacted before it is stored, and holds although the redacted field was at fault", async () => {
    const contract = {
      redact: { hash: ["/badge"], drop: ["/pin"] },
      required_paths: ["/pin"],
      schema: { properties: { badge: { maxLength: 6 } } },
    };
    const bad = { id: 1, badge: "far too long" };
    const { call, fix, load, payloads } = await loaded([bad], contract);
    expect((await fix('{"id":1,"badge":"B-4711","pin":"0815"}')).counts.new).toBe(1);
    const stored = /^{"id":1,"badge":"hmac-sha256:\w{64}"}$/;
    expect((await call(getDeadLetter)).fix.text).toMatch(stored);
    expect((await load([bad, { id: 2, pin: 1 }])).counts).toMatchObject({ unchanged: 1, rejected: 0 });
    expect((await payloads())[0]).toMatch(stored);
  });

  test("that only supplies a field to be dropped is still a fix", async () => {
    const { fix } = await loaded([{ id: 1 }], { redact: { drop: ["/pin"] }, required_paths: ["/pin"] });
    expect((await fix('{"id":1,"pin":"0815"}')).counts.new).toBe(1);
  });

  test("can be corrected after the source has sent the bad payload again", async () => {
    const { call, fix, load, payloads, status } = await loaded([{ id: 1 }]);
    await fix('{"id":1,"line":"typo"}');
    await load([{ id: 1 }, { id: 1 }]);
    await expect(fix('{"id":1,"line":"A"}')).rejects.toMatchObject({ code: "DEAD_LETTER_CLOSED" });
    await call(reopenDeadLetter);
    expect((await call(draftFix)).draft.text).toContain("typo");
    await fix('{"id":1,"line":"A"}');
    expect(await payloads()).toEqual(['{"id":1,"line":"A"}']);
    expect((await status()).openDeadLetters).toBe(0);
  });

  test("of a merge's input record is checked by the merge", async () => {
    const input = await filePipeline(session);
    await input.load([{ id: 1, qty: "many" }]);
    const inputs = [{ pipeline: "lots", key_paths: ["/id"], fields: { qty: { path: "/qty", as: "integer" } } }];
    const merge = await added({ driver: { kind: "merge", merge: { mode: "join", inputs } } }, input.ref.company);
    expect((await merge.call(draftFix)).draft.verdict.result).toBe("rejected");
    await merge.fix('{"id":1,\n"qty":"12"}');
    expect(await merge.payloads()).toEqual(['{"qty":12}']);
  });
});

describe("a draft", () => {
  test("has a place for each missing field, and keeps long numbers", async () => {
    const contract = { required_paths: ["/site/city"], record_id_policy: "strict" };
    const { call } = await loaded('{"id":1,"n":9007199254740993}', contract);
    expect((await call(draftFix)).draft.text.replace(/\s/g, "")).toBe(
      '{"id":1,"n":9007199254740993,"site":{"city":null}}',
    );
  });

  test.each([
    ["broken JSON", "a.jsonl", "{id: 1, 'n': 1.10,}\n", '{"id":1,"n":1.10}', "guess"],
    ["a line that was cut off", "a.jsonl", '{"id":1,"n":"ab\n', '{"id":1,"n":"ab"}', "breaks off"],
    [
      "bytes of another encoding",
      "a.jsonl",
      Buffer.from('{"id":1,"n":"\xfc"}\n', "latin1"),
      '{"id":1,"n":"ü"}',
      "1252",
    ],
    [
      "a row that is too wide",
      "a.csv",
      'id;"a, b"\n1;x\n2;y\n3;z;007\n',
      '{"id":"3","a, b":"z","column_3":"007"}',
      "column_3",
    ],
  ])("of %s is a record that replays", async (_, name, content, record, note) => {
    const driver = {
      kind: name.endsWith("csv") ? "file" : "jsonl",
      input: `${folderWith({ [name]: content })}/${name}`,
    };
    const { call, fix, payloads } = await added({ driver, record_id_paths: ["/id"] });
    const { draft } = await call(draftFix);
    expect(draft).toMatchObject({ note: expect.stringContaining(note), verdict: { result: "new" } });
    await fix(draft.text);
    expect((await payloads()).at(-1)).toBe(record);
  });

  test("of a text record stays text", async () => {
    const input = `${folderWith({ "a.txt": Buffer.from("gr\xfcn\n", "latin1") })}/a.txt`;
    const { call, fix, payloads } = await added({ driver: { kind: "text", input } });
    await fix((await call(draftFix)).draft.text);
    expect(await payloads()).toEqual(['"grün"']);
  });
});

describe("discarding", () => {
  test("keeps the open count right, and outlasts the payload coming again", async () => {
    const { call, load, status } = await loaded([{ id: 1 }, { id: 2 }]);
    await call(discardDeadLetter);
    await expect(call(discardDeadLetter)).rejects.toMatchObject({ kind: "conflict" });
    await load([{ id: 2 }, { id: 1 }]);
    expect((await status()).openDeadLetters).toBe(1);
    await Promise.all([call(reopenDeadLetter), call(reopenDeadLetter)]);
    expect((await status()).openDeadLetters).toBe(2);
  });

  test("in bulk takes the filter as it stood, in one company only", async () => {
    const lots = await loaded([...Array.from({ length: 2500 }, (_, id) => ({ id })), { id: "x", line: "A" }]);
    const stranger = await loaded([{ id: 1 }]);
    const { company } = lots.ref;
    await (await filePipeline(session, { required_paths: ["/qty"] }, { company, name: "claims" })).load([{ id: 1 }]);
    expect((await groupDeadLetters(session, { company })).groups).toMatchObject([
      { pipeline: "lots", path: "/line", count: 2500 },
      { pipeline: "claims", path: "/qty", count: 1 },
    ]);
    const { runs } = await bulkDeadLetters(
      { ...session, executesRuns: true },
      { company, action: "discard", path: "/line" },
    );
    await lots.load([{ id: "later" }]);

    expect(await execute(runs[0])).toMatchObject({ status: "succeeded", tallies: { discarded: 2500 } });
    expect((await browseDeadLetters(session, { company })).items).toMatchObject([
      { pipeline: "claims" },
      { recordId: "later" },
    ]);
    expect((await lots.status()).openDeadLetters).toBe(1);
    await expect(stranger.call(discardDeadLetter, { company })).rejects.toMatchObject({ kind: "not_found" });
  });
});

test("activity counts a record when it is stored, and a reject only when it is read", async () => {
  const { ref, fix, replay } = await loaded([{ id: 1 }, { id: 2 }, { id: 3, line: "A" }]);
  await fix('{"id":1,"line":"A"}');
  await replay();
  const { periods } = await getActivity(session, { ...ref, range: "7d" });
  expect(periods).toHaveLength(28);
  expect(periods.at(-1)).toMatchObject({ stored: 2, rejected: 2 });
});
