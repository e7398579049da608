import { expect, test } from "vitest";
import { jsonPayload } from "../../lib/record/payload.ts";
import { readFromCheckpoint } from "../../lib/sources/incremental.ts";
import { isBefore, moveBack, parseCursor, utcText } from "../../lib/sources/incremental-cursor.ts";
import { sourceContext } from "../../lib/sources/open.ts";

test.for([
  ["9", "10"],
  ["9007199254740992", "9007199254740993"],
  ["-1.5", "-1.25"],
  ["999", "1e3"],
  ["2024-01-01T09:00:00+09:00", "2024-01-01T00:00:01Z"],
  ["2024-01-01T00:00:00Z", "2023-12-31T20:00:00-0430"],
  ["2024-01-01 00:00:00.123456788", "2024-01-01T00:00:00.123456789Z"],
  ["2024-01-01T00:00:00Z", "2024-01-01T00:00:00.1Z"],
  ["0099-12-31", "1969/12/31 23:59"],
  ["Tue, 31 Dec 2024 23:00:00 +0900", "Mon, 06 Jan 2025 00:00:00 GMT"],
])("%s is before %s", (texts) => {
  const [earlier, later] = texts.map(parseCursor);
  expect([isBefore(earlier, later), isBefore(later, earlier), isBefore(later, later)]).toEqual([true, false, false]);
});

test.for(["", "12/31/2024", "0000-00-00 00:00:00", "infinity", "NaN", "1e99999", "LOT-7"])(
  "%j has no order",
  (text) => {
    expect(parseCursor(text)).toBeUndefined();
  },
);

test.for([
  ["2024-03-01T00:05:00.123456789+05:45", "2024-02-29T23:55:00.123456789+05:45"],
  ["2024/01/01 00:00", "2023/12/31 23:50"],
  ["2024-01-01", "2023-12-31"],
  ["Mon, 01 Jan 2024 09:00:00 +0900", "Sun, 31 Dec 2023 23:50:00 GMT"],
  ["1700000600.25", "1700000000.25"],
  ["1700000600000", "1700000000000"],
  ["1700000600000000001", "1700000000000000001"],
  ["7", "-593"],
])("ten minutes before %s is %s", ([cursor, expected]) => {
  expect(moveBack(parseCursor(cursor), 600_000)).toBe(expected);
});

test("a timestamp for SQL is in UTC and never later", () => {
  expect(utcText(parseCursor("1970-01-01T08:59:59.9999999+09:00"))).toBe("1969-12-31 23:59:59.999999");
});

/** Reads batches whose records are `{"at": VALUE}` for each JSON text in `values`. */
async function readBatches(batches, { checkpoint = null, incremental = {}, result = { whole: true } } = {}) {
  const seen = { values: [], filtered: 0, checkpoints: [], warnings: [] };
  async function* source(context) {
    Object.assign(seen, { since: context.incremental.since, own: context.checkpoint });
    for (const { values, ...rest } of batches) {
      yield { metadata: {}, items: values.map((value) => ({ payload: jsonPayload(`{"at":${value}}`) })), ...rest };
    }
    return result;
  }
  const context = sourceContext({ checkpoint, warn: ({ code }) => seen.warnings.push(code) });
  const reading = readFromCheckpoint(source, { path: "/at", ...incremental }, context);
  for (;;) {
    const { done, value } = await reading.next();
    if (done) return { ...seen, ...value };
    seen.values.push(...value.items.map(({ payload }) => payload.text.slice(6, -1)));
    seen.filtered += value.filtered ?? 0;
    seen.checkpoints.push(value.checkpoint);
  }
}

test("unsorted data moves the cursor only at the end, to the source's own text", async () => {
  const read = await readBatches([{ values: ["9007199254740993.10", "5"] }, { values: ["9007199254740993"] }]);
  expect(read.checkpoints.map(({ cursor }) => cursor)).toEqual([undefined, undefined, "9007199254740993.10"]);
  expect(read.whole).toBe(true);
});

test("sorted data moves it with each batch", async () => {
  const batches = [["1", "2"], ["3", "null"], ["null"]].map((values) => ({ values, inCursorOrder: true }));
  expect((await readBatches(batches)).checkpoints.map(({ cursor }) => cursor)).toEqual(["2", "3", "3"]);
});

test("older records count as filtered, while ties, nulls and broken records are read", async () => {
  const read = await readBatches([{ values: ["4", "5", "null", "}", '"6"'], filtered: 1 }], {
    checkpoint: { cursor: "5" },
  });
  expect(read).toMatchObject({
    values: ["5", "null", "}", '"6"'],
    filtered: 2,
    whole: false,
    since: "5",
    warnings: [],
  });
});

test("the lookback is read again and does not move the cursor back", async () => {
  const cursor = "2024-01-01T10:00:00+09:00";
  const values = ['"2024-01-01T00:49:59Z"', '"2024-01-01T00:50:00Z"'];
  const read = await readBatches([{ values }], { checkpoint: { cursor }, incremental: { lookback: "10m" } });
  expect(read).toMatchObject({ values: [values[1]], since: "2024-01-01T09:50:00+09:00" });
  expect(read.checkpoints.at(-1)).toEqual({ cursor, path: "/at" });
});

test("an API that was given the cursor is not second-guessed", async () => {
  const read = await readBatches([{ values: ["1"] }], { checkpoint: { cursor: "5" }, incremental: { param: "since" } });
  expect(read.values).toEqual(["1"]);
});

test("a read that is cut short keeps its greatest value for the run that finishes it", async () => {
  const result = { whole: false, incomplete: "A cap was reached." };
  const first = await readBatches([{ values: ["9"], checkpoint: { page: 2 } }], {
    checkpoint: { cursor: "5" },
    result,
  });
  const checkpoint = first.checkpoints.at(-1);
  expect(checkpoint).toEqual({ source: { page: 2 }, cursor: "5", pending: "9", path: "/at" });
  const second = await readBatches([{ values: ["7"], checkpoint: null }], { checkpoint });
  expect(second).toMatchObject({ since: "5", own: { page: 2 }, values: ["7"] });
  expect(second.checkpoints.at(-1)).toEqual({ cursor: "9", path: "/at" });
});

test("a cursor from another field is ignored, and a broken checkpoint is refused", async () => {
  expect((await readBatches([], { checkpoint: { cursor: "5", path: "/other" } })).since).toBeUndefined();
  await expect(readBatches([], { checkpoint: { cursor: "soon" } })).rejects.toMatchObject({
    code: "CHECKPOINT_INVALID",
  });
});

test.for([
  [["null"], "INCREMENTAL_PATH_MISSING"],
  [['"12/31/2024"', '"01/01/2025"'], "INCREMENTAL_VALUE_UNORDERED"],
  [["5", '"2024-01-01"'], "INCREMENTAL_VALUE_UNORDERED"],
  [['"9999-12-31"'], "INCREMENTAL_CURSOR_IN_FUTURE"],
])("%j are all read, with the warning %s", async ([values, code]) => {
  expect(await readBatches([{ values }])).toMatchObject({ values, warnings: [code] });
});
