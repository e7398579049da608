import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { absorbRead } from "../../lib/engine/drift/compare.ts";
import { countFields, FieldTree, newField, parseField, stringifyField } from "../../lib/engine/drift/field.ts";
import { knownFieldsPattern } from "../../lib/engine/drift/pattern.ts";
import { Profiler } from "../../lib/engine/drift/profiler.ts";
import { parseExact } from "../../lib/record/exact-json.ts";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** A baseline that has taken in a first read. Each call is one more read, and gives its changes in short. */
function after(first, shared = {}) {
  let stored = stringifyField(newField());
  function read(records, facts = {}) {
    const { tabular = false, ...rest } = { whole: true, requiredPaths: [], ...shared, ...facts };
    const profiler = new Profiler();
    const outcomes = records.map((record) => ({
      status: "accepted",
      payload: { kind: "Json", text: JSON.stringify(record) },
    }));
    profiler.add(outcomes, tabular);
    const baseline = parseField(stored);
    const changes = absorbRead(baseline, profiler.tree.root, { tabular, ...rest });
    stored = stringifyField(baseline);
    return changes.map(({ kind, path }) => `${kind} ${path}`);
  }
  expect(read(first)).toEqual([]);
  return Object.assign(read, { stored: () => stored });
}

describe("what counts as drift", () => {
  it("finds added, gone and retyped fields, in objects and lists too, once each", () => {
    const read = after(times(30, (id) => ({ id, qty: 1, site: { line: "A" }, parts: [{ no: 1, kg: 2 }] })));
    const next = times(30, (id) => ({ id, qty: "1", site: { hall: { a: 1 } }, parts: [{ no: 1 }] }));
    expect(read(next).sort()).toEqual(["added /site/hall", "gone /parts/*/kg", "gone /site/line", "retyped /qty"]);
    expect(read(next)).toEqual([]);
  });

  it("finds a field that only one record of many has, and never reports it late", () => {
    const withRare = (at, extra) => times(20_000, (id) => ({ id, note: "a", ...(id === at && extra) }));
    const read = after(withRare(15_001, { rare: 1 }));
    expect(read(withRare(0, { rare: 1 }))).toEqual([]);
    expect(read(withRare(17_777, { other: 1, note: 5 })).sort()).toEqual(["added /other", "retyped /note"]);
  });

  it("takes a null, and a first value after nulls or empty lists, for no change", () => {
    const read = after(times(30, (id) => ({ id, a: 1, b: null, c: [], d: null })));
    expect(read(times(30, (id) => ({ id, a: null, b: "x", c: [{ k: 1 }], d: { k: 1 } })))).toEqual([]);
    expect(read(times(30, (id) => ({ id, a: 2, b: null, c: [], d: null })))).toEqual([]);
  });

  it("does not miss an optional field in a small, empty or partial read", () => {
    const read = after(times(300, (id) => ({ id, ...(id % 2 && { closed: 1 }), ...(id === 7 && { rare: 1 }) })));
    expect(read([])).toEqual([]);
    expect(read(times(10, (id) => ({ id })))).toEqual([]);
    expect(
      read(
        times(5000, (id) => ({ id })),
        { whole: false },
      ),
    ).toEqual([]);
    expect(read(times(5000, (id) => ({ id })))).toEqual(["gone /closed"]);
  });

  it("misses a constant field once enough small incremental reads in a row lack it", () => {
    const read = after(
      times(100, (id) => ({ id, line: "A" })),
      { whole: false },
    );
    const reads = times(4, () => read(times(5, (id) => ({ id }))));
    expect(reads).toEqual([[], [], [], ["gone /line"]]);
  });

  it("misses a table's column after one row, and keeps columns that are named like data", () => {
    const read = after([{ id: "1", "2024-01": "5", line: "A" }], { tabular: true, whole: false });
    expect(read([{ id: "1", "2024-01": "5", "2024-02": "6" }])).toEqual(["gone /line", "added /2024-02"]);
  });

  it.each([
    ["addresses", (id) => `user${id}@example.com`],
    ["numbers", (id) => String(id)],
    ["dates", (id) => `2026-01-${id}`],
    ["words", (id) => `user${String.fromCharCode(97 + (id % 26), 97 + Math.floor(id / 26))}`],
  ])("neither keeps nor reports the keys of a map of %s", (_, key) => {
    const records = (from) => times(40, (id) => ({ id, scores: { [key(from + id)]: { n: 1 } } }));
    const read = after(records(0));
    expect(read(records(100))).toEqual([]);
    expect(read.stored()).not.toMatch(/user|2026/);
  });

  it("gets through very wide rows and very long column names", () => {
    const wide = Object.fromEntries(times(990, (column) => [`${"long name ".repeat(15)}${column}`, ""]));
    const narrow = times(301, () => ({ id: "1" }));
    const read = after([{ id: "1", ["k".repeat(40_000)]: "" }, ...narrow], { tabular: true });
    expect(read([{ id: "1", ...wide }, ...narrow])).toHaveLength(990);
  });

  it("stays bounded when every record brings new keys", () => {
    const read = after([{ id: 1 }]);
    for (const round of [0, 1]) expect(read(times(1200, (id) => ({ id, [`k${round}x${id}`]: 1 })))).toEqual([]);
    expect(countFields(parseField(read.stored()))).toBeLessThan(1001);
  });
});

it("skips a record by its pattern only when parsing it would show nothing new", async () => {
  const key = fc.constantFrom("a", "b", 'q"', "x/y", "__proto__", "17");
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, true, -1.5e21, 7, "", 'x"},{', "\\"),
      fc.array(tie("value"), { maxLength: 2 }),
      fc.dictionary(key, tie("value"), { maxKeys: 2 }),
    ),
  }));
  const record = fc.dictionary(fc.constantFrom("a", "b"), value).map((each) => JSON.stringify(each));
  await fc.assert(
    fc.property(fc.array(record, { minLength: 1, maxLength: 20 }), (texts) => {
      const tree = new FieldTree();
      tree.add(parseExact("{}"), true, false);
      for (const text of texts) {
        const [wasKnown, revision] = [knownFieldsPattern(tree.root).test(text), tree.revision];
        tree.add(parseExact(text), true, false);
        expect(wasKnown).toBe(tree.revision === revision);
      }
    }),
    { seed: 8, numRuns: 80 },
  );
});
