import { buffer } from "node:stream/consumers";
import { describe, expect, test, vi } from "vitest";
import { exportDeadLetters } from "../../lib/ops/dead-letters/export.ts";
import { filePipeline, useSession } from "../support/store.ts";

const session = useSession();
const strict = { required_paths: ["/qty"] };
const statuses = async (pipeline) => (await pipeline.deadLetters({ status: "all" })).map(({ status }) => status);

describe("a dead letter", () => {
  test("keeps its exact bytes, place and reasons", async () => {
    const lots = await filePipeline(session, strict);
    const damaged = Buffer.from([0x7b, 0xff, 0x00, 0x5c]);
    await lots.load(Buffer.concat([Buffer.from('{"id": 1, "n":1.50}\n{"id":\0\n'), damaged]));
    expect(await lots.deadLetters()).toMatchObject([
      {
        payload: { text: '{"id": 1, "n":1.50}' },
        position: { line: 1 },
        recordId: "1",
        errors: [{ code: "MISSING_REQUIRED_PATH", path: "/qty" }],
      },
      { payload: { text: '{"id":\0' }, position: { line: 2 }, errors: [{ code: "INVALID_JSON" }] },
      { payload: { bytes: damaged }, position: { line: 3 }, errors: [{ code: "INVALID_ENCODING" }] },
    ]);
  });

  test("is one row with a count, however often it comes", async () => {
    const lots = await filePipeline(session, strict);
    await lots.load([{ id: 1 }, { id: 1 }]);
    const run = await lots.run();
    expect(run.counts.rejected).toBe(2);
    expect(await lots.deadLetters({ run: run.id })).toMatchObject([{ seenCount: 4, lastRunId: run.id }]);
    expect((await lots.status()).openDeadLetters).toBe(1);
  });

  test("is stored when its reason names a key with a NUL in it", async () => {
    const lots = await filePipeline(session, { schema: { properties: { id: {} }, additionalProperties: false } });
    expect((await lots.load([{ id: 1, "a\0\ud83e": 1 }])).status).toBe("succeeded");
    expect(await lots.deadLetters()).toMatchObject([{ errors: [{ path: "/a\0\ud83e" }] }]);
  });

  test("exports as an envelope", async () => {
    const lots = await filePipeline(session, strict);
    await lots.load(['{"id":1,"n":1.50}']);
    const text = (await buffer((await exportDeadLetters(session, lots.ref)).bytes)).toString();
    expect(text).toContain('"payload":{"kind":"Json","data":{"id":1,"n":1.50}}');
    expect(JSON.parse(text)).toMatchObject({
      source: "lots",
      reason_codes: ["MISSING_REQUIRED_PATH"],
      lineage: { driver_kind: "jsonl" },
    });
  });

  test("holds no redacted value, and replays to the same hash that a read gives", async () => {
    vi.stubEnv("ROOTLINE_SECRET_KEY", "a key that only this test uses");
    const redact = { hash: ["/badge"], drop: ["/photo"] };
    const lots = await filePipeline(session, { ...strict, redact });
    await lots.load([
      { id: 1, qty: 1, badge: "B-77", photo: "smile" },
      { id: 2, badge: "B-77", photo: "smile" },
      '{"badge":"B-77',
    ]);
    expect(JSON.stringify(await lots.deadLetters())).not.toMatch(/B-77|smile/);
    await lots.revise({ redact });
    await lots.replay();
    const [first, second] = (await lots.payloads()).map((text) => JSON.parse(text));
    expect(first.badge).toMatch(/^hmac-sha256:/);
    expect(second).toEqual({ id: 2, badge: first.badge });
  });
});

describe("a replay", () => {
  test("takes dead letters through the current contract, and a second failure updates the same row", async () => {
    const lots = await filePipeline(session, strict);
    await lots.load([{ id: 1, line: "A" }, { id: 2 }, "{broken"]);
    await lots.revise({ required_paths: ["/line"] });
    const run = await lots.replay();
    expect(run).toMatchObject({
      status: "succeeded",
      counts: { read: 3, new: 1, rejected: 2 },
      tallies: { resolved: 1 },
    });
    expect(await lots.envelopes()).toMatchObject([
      { record_id: "1", interface: { version: "v2" }, metadata: { filename: "input.jsonl", position: { line: 1 } } },
    ]);
    expect(await lots.deadLetters()).toMatchObject([
      { errors: [{ path: "/line" }] },
      { errors: [{ code: "INVALID_JSON" }] },
    ]);
    expect(await lots.status()).toMatchObject({ recordCount: 1, openDeadLetters: 2 });
  });

  test("takes only what was selected", async () => {
    const lots = await filePipeline(session, { required_paths: ["/qty", "/line"] });
    await lots.load([
      { id: 1, qty: 1 },
      { id: 2, line: "A" },
      { id: 3, line: "B" },
    ]);
    await lots.revise({});
    await lots.replay({ code: "MISSING_REQUIRED_PATH", path: "/line" });
    await lots.replay({ ids: [(await lots.deadLetters()).at(-1).id] });
    expect(await statuses(lots)).toEqual(["resolved", "open", "resolved"]);
  });

  const bad = { id: 1, note: "bad" };
  const good = { id: 1, qty: 1 };
  test.each([
    ["a later run", [[bad], [good]]],
    ["a later line", [[bad, good]]],
    [
      "a later line, read twice",
      [
        [bad, good],
        [bad, good],
      ],
    ],
    ["the source going back to it", [[good], [bad], [good]]],
  ])("never overwrites a version that is newer by %s", async (_name, reads) => {
    const lots = await filePipeline(session, strict);
    for (const lines of reads) await lots.load(lines);
    await lots.revise({});
    expect(await lots.replay()).toMatchObject({ counts: { read: 1, filtered: 1 }, tallies: { superseded: 1 } });
    expect(await statuses(lots)).toEqual(["superseded"]);
    expect(await lots.payloads()).toEqual([JSON.stringify(good)]);
  });

  test.each([
    ["an earlier run", [[good], [bad]]],
    ["an earlier line", [[good, bad]]],
    ["the bad payload coming again", [[bad], [good], [bad]]],
  ])("replaces a version that is older by %s", async (_name, reads) => {
    const lots = await filePipeline(session, strict);
    for (const lines of reads) await lots.load(lines);
    await lots.revise({});
    expect((await lots.replay()).counts.changed).toBe(1);
    expect(await lots.payloads()).toEqual([JSON.stringify(bad)]);
  });

  test.each([[[[0, 1]]], [[[0], [1]]], [[[1], [0]]]])(
    "leaves the later of two dead letters current, replayed as %j",
    async (rounds) => {
      const lots = await filePipeline(session, strict);
      await lots.load([{ id: 1, note: "early" }]);
      await lots.load([{ id: 1, note: "late" }]);
      await lots.revise({});
      const letters = await lots.deadLetters();
      for (const round of rounds) await lots.replay({ ids: round.map((index) => letters[index].id) });
      expect(await lots.payloads()).toEqual(['{"id":1,"note":"late"}']);
    },
  );

  test("resolves a dead letter that a later read has stored as it is", async () => {
    const lots = await filePipeline(session, strict);
    await lots.load([bad]);
    await lots.revise({});
    await lots.run();
    expect((await lots.replay()).counts.unchanged).toBe(1);
    expect(await statuses(lots)).toEqual(["resolved"]);
  });
});

describe("a closed dead letter whose payload comes again", () => {
  test("opens again when the contract rejects it again", async () => {
    const lots = await filePipeline(session, strict);
    await lots.load([{ id: 1 }]);
    await lots.revise({});
    await lots.replay();
    await lots.revise(strict);
    await lots.run();
    expect(await statuses(lots)).toEqual(["open"]);
    expect((await lots.status()).openDeadLetters).toBe(1);
  });

  test("stays superseded while the source only repeats itself, and opens when it is sent anew", async () => {
    const lots = await filePipeline(session, strict);
    await lots.load([{ id: 1 }, { id: 1, qty: 1 }]);
    await lots.revise({});
    await lots.replay();
    await lots.revise(strict);
    await lots.run();
    expect(await statuses(lots)).toEqual(["superseded"]);
    await lots.load([{ id: 1, qty: 1 }]);
    await lots.load([{ id: 1 }]);
    expect(await statuses(lots)).toEqual(["open"]);
  });
});
