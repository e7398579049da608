import { describe, expect, it, onTestFinished, vi } from "vitest";
import { watchingForDrift } from "../../lib/engine/drift/watch.ts";
import { acceptDrift } from "../../lib/ops/drift/accept.ts";
import { listDrift } from "../../lib/ops/drift/list.ts";
import { listHealth } from "../../lib/ops/health/list.ts";
import { filePipeline, useSession } from "../support/store.ts";

vi.stubEnv("ROOTLINE_SECRET_KEY", "a key for these tests alone, long enough");
const session = useSession();
const rows = (fields) => [1, 2, 3, 4].map((id) => ({ id, ...fields }));
const drift = async ({ ref }, more = {}) => (await listDrift(session, { ...ref, ...more })).items;
const health = async ({ ref }) => (await listHealth(session, { company: ref.company }))[0].health;

it("sets a baseline in the first run that reads records, and warns of a change until it is accepted", async () => {
  const lots = await filePipeline(session);
  await lots.load([]);
  await lots.load(rows({ qty: 1 }));
  expect(await drift(lots)).toEqual([]);

  const run = await lots.load(rows({ qty: "1", "a\u0000b": true }));
  await lots.run();
  const found = await drift(lots);
  expect(found).toMatchObject([
    { kind: "retyped", path: "/qty", before: ["number"], after: ["string"], runId: run.id },
    { kind: "added", path: "/a\u0000b", after: ["boolean"] },
  ]);
  expect(await health(lots)).toMatchObject({ level: "amber", findings: [{ code: "SCHEMA_DRIFT" }] });

  expect(await acceptDrift(session, { ...lots.ref, ids: [found[0].id] })).toEqual({ accepted: 1 });
  expect((await health(lots)).level).toBe("amber");
  await acceptDrift(session, lots.ref);
  await lots.run();
  expect((await health(lots)).level).toBe("green");
  expect(await drift(lots, { run: run.id })).toMatchObject([{ acceptedBy: "command line" }, { kind: "added" }]);
});

it("shows a column whose loss rejects every record", async () => {
  const lots = await filePipeline(session, { required_paths: ["/line"] });
  await lots.load(rows({ line: "A" }));
  expect((await lots.load([{ id: 1 }, { id: 2 }])).counts).toMatchObject({ read: 2, rejected: 2 });
  expect(await drift(lots)).toMatchObject([{ kind: "gone", path: "/line" }]);
});

it("takes a new redaction for no change, and keeps nothing from under a redacted field", async () => {
  const lots = await filePipeline(session);
  await lots.load(rows({ badge: 7, kin: { alice: 1 } }));
  await lots.revise({ redact: { drop: ["/kin"], hash: ["/badge"] } });
  await lots.load(rows({ badge: 7, kin: { alice: 1 } }));
  await lots.load(rows({ badge: { bob: 1 }, kin: { carol: 1 } }));
  expect(await drift(lots)).toEqual([]);
  const [{ text }] = await session.store
    .sql`select baseline::text as text from field_baselines where pipeline_id = ${lots.id}`;
  expect(text).not.toMatch(/alice|bob|carol/);
});

it("notes a field that keeps coming and going only once each way", async () => {
  const lots = await filePipeline(session);
  for (const fields of [{ a: 1 }, {}, { a: 1 }, {}, { a: 1 }]) await lots.load(rows(fields));
  expect((await drift(lots)).map(({ kind }) => kind)).toEqual(["gone", "added"]);
});

it("does not accept another pipeline's changes", async () => {
  const [mine, theirs] = [await filePipeline(session), await filePipeline(session)];
  await theirs.load(rows({}));
  await theirs.load(rows({ a: 1 }));
  const ids = (await drift(theirs)).map(({ id }) => id);
  expect(await acceptDrift(session, { ...mine.ref, ids })).toEqual({ accepted: 0 });
  expect(await drift(theirs)).toHaveLength(1);
});

describe("a read that has not ended well", () => {
  function watch(lots, isContinuous, read) {
    const rules = { required_paths: [], record_id_paths: [] };
    const watched = { sql: session.store.sql, pipelineId: lots.id, runId: 1, rules, isContinuous, warn: expect.fail };
    return watchingForDrift(watched, { stage: () => async () => ({}) }, (target) =>
      read((fields) => {
        const outcome = { status: "accepted", payload: { kind: "Json", text: JSON.stringify(fields) } };
        return target.stage({ metadata: {} }, Array(100).fill(outcome))();
      }),
    );
  }

  it("is compared as it goes, if it is continuous", async () => {
    const lots = await filePipeline(session);
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
    onTestFinished(() => void vi.useRealTimers());
    await watch(lots, true, async (commit) => {
      for (const fields of [{ id: 1 }, { id: 1, a: 1 }]) {
        await commit(fields);
        vi.advanceTimersToNextTimer();
      }
      while ((await drift(lots)).length === 0);
    });
    expect(await drift(lots)).toMatchObject([{ kind: "added", path: "/a" }]);
  });

  it("sets no baseline if it is the first, and otherwise reports what it read", async () => {
    const lots = await filePipeline(session);
    const fail = (fields) =>
      expect(
        watch(lots, false, (commit) => commit(fields).then(() => Promise.reject(new Error("lost")))),
      ).rejects.toThrow("lost");
    await fail({ id: 1 });
    await lots.load(rows({ a: 1 }));
    expect(await drift(lots)).toEqual([]);
    await fail({ id: 1, a: 1, b: 1 });
    expect(await drift(lots)).toMatchObject([{ kind: "added", path: "/b" }]);
  });
});
