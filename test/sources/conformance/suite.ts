import { describe, expect, test } from "vitest";
import { run } from "../../../lib/engine/run.ts";
import { Contract } from "../../../lib/record/contract.ts";
import { zeroCounts } from "../../../lib/record/counts.ts";
import { openSource, sourceContext } from "../../../lib/sources/open.ts";
import { parseInterface } from "../../../lib/sources/parse-interface.ts";

/**
 * Runs a source through the real run loop into a target that keeps ids and the checkpoint, as a store would.
 * `before` and `after` are called around each commit that holds records, with how many such commits came earlier.
 */
async function runInto(kept, document, { signal, before, after } = {}) {
  const parsed = await parseInterface({ name: "test", version: "v1", record_id_paths: ["/id"], ...document });
  const checkpoint = JSON.parse(kept.checkpoint);
  let commits = 0;
  return run({
    signal,
    open: (stop) => openSource(parsed, sourceContext({ signal: stop, checkpoint })),
    contract: await Contract.compile(parsed, () => Buffer.alloc(32)),
    target: {
      async commit(batch, outcomes) {
        const earlier = outcomes.length > 0 ? commits++ : undefined;
        if (earlier !== undefined) before?.(earlier);
        for (const outcome of outcomes) kept.ids.push(outcome.recordId);
        if (batch.checkpoint !== undefined) kept.checkpoint = JSON.stringify(batch.checkpoint);
        if (earlier !== undefined) after?.(earlier);
        return zeroCounts();
      },
    },
  });
}

const emptyStore = () => ({ ids: [], checkpoint: "null" });
const STOP = new Error("Stopped by the test.");

function stopAt(wanted) {
  return (commits) => {
    if (commits === wanted) throw STOP;
  };
}

/**
 * The tests that every source must pass.
 *
 * - `count`: enough records for three batches or more.
 * - `repeats`: true if a resumed read may give records again, as one without a checkpoint does.
 * - `canHang`: false for a source that has no server to wait for.
 * - `setUp(records)` puts `{ id: "r1", n: 1 }`, ... into a fresh source, for one test, and gives:
 *   - `document`: the interface, without name, version and record_id_paths;
 *   - `connections()`: how many connections or files the reader holds open now;
 *   - `stall()`, if it can hang: from then on it answers nothing, on open and new connections.
 */
export function conformance(name, { count, repeats = false, canHang = true, skip = false, setUp }) {
  const records = Array.from({ length: count }, (_, index) => ({ id: `r${index + 1}`, n: index + 1 }));
  const allIds = records.map(({ id }) => id).sort();
  const expectReleased = (source) => expect.poll(source.connections, { timeout: 10_000 }).toBe(0);

  describe.skipIf(skip)(`${name} conforms`, () => {
    test("gives every record once, and then holds nothing open", async () => {
      const source = await setUp(records);
      const kept = emptyStore();
      await runInto(kept, source.document);
      expect(kept.ids.sort()).toEqual(allIds);
      await expectReleased(source);
    });

    test.for([
      ["a commit fails", { before: stopAt(1) }],
      ["it stops between a commit and the acknowledgement", { after: stopAt(1) }],
    ])("resumes with nothing lost when %s", async ([, hooks]) => {
      const source = await setUp(records);
      const kept = emptyStore();
      await expect(runInto(kept, source.document, hooks)).rejects.toBe(STOP);
      expect(kept.ids.length).toBeGreaterThan(0);
      expect(kept.ids.length).toBeLessThan(count);
      await expectReleased(source);

      await runInto(kept, source.document);
      expect((repeats ? [...new Set(kept.ids)] : kept.ids).sort()).toEqual(allIds);
    });

    test("stops at a cancel in mid-read, and resumes with nothing lost", async () => {
      const source = await setUp(records);
      const kept = emptyStore();
      const cancel = new AbortController();
      const cancelled = runInto(kept, source.document, { signal: cancel.signal, after: () => cancel.abort(STOP) });
      await expect(cancelled).rejects.toBe(STOP);
      expect(kept.ids.length).toBeLessThan(count);
      await expectReleased(source);

      await runInto(kept, source.document);
      expect((repeats ? [...new Set(kept.ids)] : kept.ids).sort()).toEqual(allIds);
    });

    const hangs = canHang ? ["at the start", "in mid-read"] : [];
    test.for(hangs)("ends at a cancel while the source hangs %s", async (when) => {
      const source = await setUp(records);
      const cancel = new AbortController();
      const kept = emptyStore();
      const atStart = when === "at the start";
      if (atStart) source.stall();
      let ending: unknown;
      const hooks = { signal: cancel.signal, after: (commits) => commits === 0 && source.stall() };
      runInto(kept, source.document, hooks).then(
        () => (ending = "finished"),
        (error) => (ending = error),
      );
      await expect.poll(atStart ? source.connections : () => kept.ids.length, { timeout: 30_000 }).toBeGreaterThan(0);
      cancel.abort(STOP);
      // Well inside any source's own timeout. One that had buffered all its records may have finished.
      await expect.poll(() => ending, { timeout: 4500 }).toBeOneOf(atStart ? [STOP] : [STOP, "finished"]);
      await expectReleased(source);
    });
  });
}
