import * as fc from "fast-check";
import { expect, test } from "vitest";
import { RootlineError } from "../../lib/base/errors.ts";
import { companyWith } from "../support/merge.ts";
import { useSession } from "../support/store.ts";

const session = useSession();

const row = fc.record({
  id: fc.nat(5),
  lot: fc.constantFrom("a", "A ", "b", "c", null),
  qty: fc.constantFrom("1", "2,5", "", "many"),
  tags: fc.constantFrom("", "a", "a;b", "c;c"),
});
const rows = fc.uniqueArray(row, { selector: ({ id }) => id, minLength: 1, maxLength: 6 });
const qty = { qty: { path: "/qty", as: "decimal" } };
const settings = fc.constantFrom(
  {
    mode: "union",
    inputs: [
      { pipeline: "left", fields: qty },
      { pipeline: "right", split: { path: "/tags", separator: ";" } },
    ],
  },
  { mode: "union", dedupe: true, inputs: [{ pipeline: "left" }, { pipeline: "right", key_paths: ["/lot"] }] },
  {
    mode: "join",
    inputs: [
      { pipeline: "left", key_paths: ["/lot"] },
      { pipeline: "right", key_paths: ["/lot"], fields: qty },
    ],
  },
  {
    mode: "join",
    trim_keys: true,
    fold_keys: true,
    inputs: [
      { pipeline: "left", key_paths: ["/lot"], fields: qty },
      { pipeline: "right", key_paths: ["/tags"], split: { path: "/tags", separator: ";" }, collect: "tagged" },
      { pipeline: "left", key_paths: ["/lot"], collect: "all" },
    ],
  },
);
const step = fc.record({
  side: fc.constantFrom("left", "right"),
  rows,
  redefine: fc.option(settings, { freq: 2 }),
  /** The merge's run is interrupted after this many commits. */
  commits: fc.option(fc.integer({ min: 1, max: 7 }), { freq: 2 }),
});

function interruptAfter(commits) {
  const stop = new AbortController();
  let done = 0;
  return {
    signal: stop.signal,
    onProgress: () => ++done === commits && stop.abort(new RootlineError("INTERRUPTED", "")),
  };
}

async function stateOf(merge) {
  const letters = (await merge.deadLetters()).map(({ recordId, payload }) => `${recordId} ${payload.text}`).sort();
  return { records: await merge.records(), letters, open: (await merge.status()).openDeadLetters };
}

test("any sequence of changes, new definitions and interrupted runs ends as a rebuild does", async () => {
  const property = fc.asyncProperty(
    rows,
    rows,
    settings,
    fc.array(step, { minLength: 2, maxLength: 5 }),
    async (left, right, first, steps) => {
      const company = await companyWith(session, { left, right });
      let definition = first;
      const followed = await company.merge("followed", definition);
      for (const { side, rows, redefine, commits } of steps) {
        expect((await followed.run(interruptAfter(commits))).status).not.toBe("failed");
        await company[side].load(rows);
        if (redefine && side === "left") definition = redefine;
        await company.merge("followed", definition);
      }
      await followed.run();
      const rebuilt = await company.merge("rebuilt", definition);
      expect((await rebuilt.run()).status).toBe("succeeded");
      expect(await stateOf(followed)).toEqual(await stateOf(rebuilt));
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 20 });
});
