import { describe, expect, test } from "vitest";
import { previewMerge } from "../../lib/ops/merges/preview.ts";
import { companyWith, mergeDocument } from "../support/merge.ts";
import { useSession } from "../support/store.ts";

const session = useSession();
const many = (length, record) => Array.from({ length }, (_, index) => record(index));
const preview = (company, merge) => previewMerge(session, { company, document: mergeDocument("lots", merge) });

describe("a join's preview", () => {
  test("leads with a matched key, and shows each input's unmatched ones too", async () => {
    const { company } = await companyWith(session, {
      mes: many(100, (id) => ({ id, made: true })),
      qms: many(50, (index) => ({ id: index + 99, checked: true })),
    });
    const { records } = await preview(company, { mode: "join", inputs: [{ pipeline: "mes" }, { pipeline: "qms" }] });
    expect(records.slice(0, 3)).toMatchObject([
      { key: "99", foundIn: [0, 1], payload: { text: '{"id":99,"made":true,"checked":true}' } },
      { key: "0", foundIn: [0] },
      { key: "100", foundIn: [1] },
    ]);
  });

  // Twenty inputs leave each a sample of 2,000 records.
  const idle = many(18, () => ({ pipeline: "idle" }));
  test.each([
    ["record ids", {}, {}],
    ["a field", { key_paths: ["/lot"] }, {}],
    ["a field, in any case", { key_paths: ["/label"] }, { fold_keys: true }],
    ["a split field", { split: { path: "/parts" }, key_paths: ["/parts"], collect: "all" }, {}],
  ])("finds partners beyond an input's first records, by %s, as the real join does", async (_, keyed, options) => {
    const { company, merge } = await companyWith(session, {
      idle: [],
      mes: [{ id: "l2050" }, { id: "l5" }, { id: "none" }],
      qms: many(2100, (n) => ({ id: `l${n}`, lot: `l${n % 2060}`, label: `L${n}`, parts: [`l${n}`, `l${n - 2070}`] })),
    });
    const settings = {
      mode: "join",
      inputs: [{ pipeline: "mes" }, { pipeline: "qms", ...keyed }, ...idle],
      ...options,
    };
    const { inputs, records } = await preview(company, settings);
    expect(inputs.slice(0, 2)).toMatchObject([
      { rows: 3, matched: 2, unmatchedKeys: ["none"] },
      { records: 2000, isWhole: false, isSearched: true },
    ]);
    const lots = await merge("lots", settings);
    await lots.run();
    const real = await lots.records();
    expect(records.map(({ key }) => key)).toEqual(expect.arrayContaining(["l2050", "l5", "none"]));
    for (const { key, payload } of records) expect(payload.text, key).toBe(real[key]);
  });

  test("says so when the partners are too large for it to search the whole input", async () => {
    const photo = "x".repeat(2 ** 20);
    const { company } = await companyWith(session, {
      idle: [],
      mes: [{ id: "wanted" }],
      qms: many(2030, (id) => (id < 2000 ? { id, lot: "other" } : { id, lot: "wanted", photo })),
    });
    const inputs = [{ pipeline: "mes" }, { pipeline: "qms", key_paths: ["/lot"] }, ...idle];
    const found = await preview(company, { mode: "join", inputs });
    expect(found.inputs.slice(0, 2)).toMatchObject([{ matched: 1 }, { isWhole: false, isSearched: false }]);
  });
});
