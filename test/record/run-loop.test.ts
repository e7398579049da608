import * as fc from "fast-check";
import { expect, test } from "vitest";
import { FileTarget } from "../../lib/engine/files/target.ts";
import { run } from "../../lib/engine/run.ts";
import { zeroCounts } from "../../lib/record/counts.ts";
import { jsonPayload } from "../../lib/record/payload.ts";
import { contractOf, SEEDED } from "./support.ts";

const TEXTS = { new: '{"id":1,"keep":true}', filtered: '{"id":1}', rejected: '{"keep":true}', broken: "{" };
const metadata = { content_type: null, filename: null, source_details: null };
const contract = await contractOf({ required_paths: ["/id"], filter: "keep" });

const batchPlans = fc.array(
  fc.record({
    kinds: fc.array(fc.constantFrom(...Object.keys(TEXTS)), { maxLength: 6 }),
    tombstones: fc.nat(2),
    isAcknowledged: fc.boolean(),
  }),
  { maxLength: 6 },
);

function batchOf({ kinds, tombstones }) {
  return { metadata, items: kinds.map((kind) => ({ payload: jsonPayload(TEXTS[kind]) })), filtered: tombstones };
}

test("every record that is read is written, filtered or rejected", async () => {
  await fc.assert(
    fc.asyncProperty(batchPlans, async (plans) => {
      const written = { lines: "", letters: 0 };
      const target = new FileTarget(
        { source: "s", interface: { name: "n", version: "v" } },
        { write: async (bytes) => (written.lines += bytes) },
        { write: async (_, letters) => (written.letters += letters.length) },
      );
      async function* open() {
        yield* plans.map(batchOf);
        return { whole: true };
      }
      const { counts } = await run({ open, contract, target });
      const count = (kind) => plans.flatMap(({ kinds }) => kinds).filter((other) => other === kind).length;
      const filtered = plans.reduce((sum, { tombstones }) => sum + tombstones, count("filtered"));
      const rejected = count("rejected") + count("broken");
      const read = count("new") + filtered + rejected;
      expect(counts).toEqual({ ...zeroCounts(), read, new: count("new"), filtered, rejected });
      expect([written.lines.split("\n").length - 1, written.letters]).toEqual([counts.new, rejected]);
    }),
    { ...SEEDED, numRuns: 150 },
  );
});

test("after any fault the source is closed, no commit is under way, and only commits were acknowledged", async () => {
  const faults = fc.constantFrom("cancel", "commit", "source", "acknowledge");
  const nonEmpty = batchPlans.filter((plans) => plans.length > 0);
  await fc.assert(
    fc.asyncProperty(nonEmpty, faults, fc.nat(), async (plans, fault, place) => {
      const faultAt = place % plans.length;
      const error = new Error(fault);
      const cancel = new AbortController();
      const seen = { committed: [], acknowledged: [], committing: 0, isClosed: false };
      const isAcknowledged = (index) => plans[index].isAcknowledged || fault === "acknowledge";
      async function* open() {
        try {
          for (const [index, plan] of plans.entries()) {
            if (fault === "source" && index === faultAt) throw error;
            async function acknowledge() {
              if (fault === "acknowledge" && index === faultAt) throw error;
              seen.acknowledged.push(seen.committed.at(-1) === index ? index : "too early");
            }
            yield { ...batchOf(plan), checkpoint: index, ...(isAcknowledged(index) && { acknowledge }) };
          }
          return { whole: true };
        } finally {
          seen.isClosed = true;
        }
      }
      async function commit({ checkpoint: index }) {
        expect(++seen.committing).toBe(1);
        if (fault === "cancel" && index === faultAt) cancel.abort(error);
        await new Promise(setImmediate);
        seen.committing--;
        if (fault === "commit" && index === faultAt) throw error;
        seen.committed.push(index);
        return zeroCounts();
      }
      await expect(run({ open, contract, target: { commit }, signal: cancel.signal })).rejects.toBe(error);
      const committed = [...plans.keys()].slice(0, faultAt + (["cancel", "acknowledge"].includes(fault) ? 1 : 0));
      const acknowledged = committed.slice(0, fault === "acknowledge" ? -1 : undefined).filter(isAcknowledged);
      expect(seen).toEqual({ committed, acknowledged, committing: 0, isClosed: true });
    }),
    SEEDED,
  );
});

test("a failed commit wakes a source that is waiting for more", async () => {
  async function* open(signal) {
    yield batchOf({ kinds: ["new"] });
    await new Promise((_, reject) => signal.addEventListener("abort", () => reject(new Error("aborted"))));
  }
  const commit = () => new Promise((_, reject) => setImmediate(reject, new Error("disk full")));
  await expect(run({ open, contract, target: { commit } })).rejects.toThrow("disk full");
});
