import { expect, test } from "vitest";
import { inspectRecords, times } from "./support.ts";

const scattered = (index) => (index * 7919 + 13) % 10_007;
const day = (index) => new Date(Date.UTC(2024, 0, 1 + index)).toISOString().slice(0, 10);
const letters = (index) => String.fromCharCode(65 + (index % 26), 65 + Math.floor(index / 26), 88);

test.each([
  ["a field called id, before other unique ones", times(3, (n) => ({ order_no: n, user: { id: n }, id: n })), ["/id"]],
  ["a name that ends in id, in any spelling", times(3, (n) => ({ paid: n, qty: n, LotID: `${n}` })), ["/LotID"]],
  ["a Korean name for a number", times(3, (n) => ({ 전화번호: `010-${n}`, 로트번호: `${n}` })), ["/로트번호"]],
  [
    "the key that is unique, not the one that comes first",
    times(6, (n) => ({ customer_id: n % 2, invoice_no: n })),
    ["/invoice_no"],
  ],
  ["ids that only differ beyond a double", ['{"id":9007199254740992}', '{"id":9007199254740993}'], ["/id"]],
  ["a code without a telling name", times(60, (n) => ({ city: `Town ${n}`, station: letters(n) })), ["/station"]],
  ["a row counter without a name", times(30, (n) => ({ column_1: `${n}`, x: "a" })), ["/column_1"]],
  ["the date of a time series", times(30, (n) => ({ close: scattered(n), date: day(n) })), ["/date"]],
  ["an order and its line", times(6, (n) => ({ order_id: n >> 1, line: n % 2, qty: n })), ["/order_id", "/line"]],
  [
    "the dimensions of a grid",
    times(72, (n) => ({
      plant: `Plant ${n % 3}`,
      year: 2020 + (Math.floor(n / 3) % 2),
      month: Math.floor(n / 6),
      output: scattered(n),
    })),
    ["/plant", "/year", "/month"],
  ],
])("the id is %s", async (_, records, paths) => {
  const report = await inspectRecords(records);
  expect(report.id).toMatchObject({ paths, checked_rows: records.length });
  expect(report.interface).toMatchObject({ record_id_paths: paths, record_id_policy: "strict" });
});

test.each([
  [
    "measurements",
    times(200, (n) => ({ a: n + 0.5, b: scattered(n), c: `${scattered(n)}.5`, d: `${scattered(n)}kg` })),
  ],
  ["a few names", [{ who: "Ann" }, { who: "Bob" }, { who: "Cy" }]],
  ["a phone number and a postal code", times(30, (n) => ({ phone_number: `555-${n}`, zip_code: `0${1000 + n}` }))],
  ["birthdays", times(30, (n) => ({ born: day(scattered(n)) }))],
  ["the time of the last change", times(30, (n) => ({ updated_at: day(n) }))],
  ["two fields that differ together by chance", times(12, (n) => ({ town: `T ${n % 11}`, job: `J ${n % 10}` }))],
])("%s are unique, and no id", async (_, records) => {
  const report = await inspectRecords(records);
  expect(report.id.paths).toEqual([]);
  expect(report.interface).not.toHaveProperty("record_id_paths");
});

test("one late repeat rules an id out, and no second field is added to hide it", async () => {
  const records = [
    ...times(6000, (n) => ({ id: n, state: `open${n % 2}`, site_id: n % 5 })),
    { id: "7", state: "shut", site_id: 9 },
  ];
  expect((await inspectRecords(records)).id).toMatchObject({
    paths: [],
    reason: expect.stringContaining("/id repeats an earlier value in 1 of"),
  });
});

test("an id that is blank in one record is named with that record", async () => {
  const { id } = await inspectRecords([{ id: "a" }, { id: "" }, { id: "c" }]);
  expect(id).toMatchObject({ paths: [], reason: expect.stringContaining("/id has no usable value in record 2") });
});
