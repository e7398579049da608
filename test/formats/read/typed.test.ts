import { buffer } from "node:stream/consumers";
import { Dictionary, Int32, Table, tableToIPC, Utf8, vectorFromArray } from "apache-arrow";
import avro from "avsc";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { isoDate } from "../../../lib/formats/read/typed/values.ts";
import { failure, fixture, fixturePath, read } from "./support.ts";

const NUMBERS = '"small":12.50,"wide":-12345678901234567890123456.7890123456,"f":0.1';
const TIMES =
  '"day":"0001-02-03","t":"04:05:06.000007","ns":"1969-12-31T23:59:59.999999999","utc":"2024-02-29T12:00:00.500Z"';
const NESTED = '"list":[1.10,null],"s":{"2":"b","1":[[1],[],null],"in":{"x":null}}';
const IDS = '"id":9223372036854775807,"big":18446744073709551615';
const ARROW = `{${IDS},${NUMBERS},${TIMES},"bin":"AP8=",${NESTED},"ls":[{"a":1},null],"ok":true,"name":"용접","long":"a fairly long text, over twelve bytes"}`;

const FIRST_ROWS = {
  "duckdb.parquet": `{${IDS},"u":4294967295,${NUMBERS},"d":"NaN",${TIMES},"uid":"00112233-4455-6677-8899-aabbccddeeff","bin":"AP8=","j":{"n":1.10},${NESTED},"m":{"__proto__":1,"10":2,"9":null},"ls":[{"a":1},null],"__proto__":"용접","ok":true}`,
  "polars-lz4.arrow": ARROW,
  "polars-zstd.arrows": ARROW,
  "polars-snappy.avro": `{"id":9223372036854775807,${NUMBERS},"day":"0001-02-03","bin":"AP8=","ok":true,"name":"용접"}`,
};

test.each(Object.entries(FIRST_ROWS))("%s is read exactly, from a path or a stream", async (name, expected) => {
  for (const options of [{ path: fixturePath(name) }, { sizes: [7] }]) {
    const { texts, items } = await read(fixture(name), options);
    expect([texts[0], JSON.parse(texts[2]).id, items.at(-1).position]).toEqual([expected, null, { row: 3 }]);
  }
});

test.each(Object.keys(FIRST_ROWS))("%s that is cut off fails", async (name) => {
  const bytes = fixture(name);
  for (const end of [12, bytes.length >> 1, bytes.length - 20, bytes.length - 1]) {
    await expect(read(bytes.subarray(0, end), { name }), `cut at ${end}`).rejects.toMatchObject(
      failure("FILE_CUT_OFF", name),
    );
  }
});

test("Avro's logical types, unions and recursive records come through many blocks", async () => {
  const schema = {
    type: "record",
    name: "Lot",
    namespace: "plant",
    fields: [
      { name: "at", type: { type: "long", logicalType: "timestamp-micros" } },
      { name: "local", type: { type: "long", logicalType: "local-timestamp-millis" } },
      { name: "state", type: { type: "enum", name: "State", symbols: ["OK", "HELD"] } },
      { name: "sizes", type: { type: "map", values: { type: "array", items: "double" } } },
      { name: "parent", type: ["null", "Lot"] },
    ],
  };
  const encoder = new avro.streams.BlockEncoder(schema, { codec: "deflate", blockSize: 64 });
  const lot = { at: 1, local: -1, state: "HELD", sizes: { a: [1.5, -Infinity] }, parent: null };
  for (let count = 0; count < 50; count++) encoder.write({ ...lot, parent: lot });
  const fields =
    '"at":"1970-01-01T00:00:00.000001Z","local":"1969-12-31T23:59:59.999","state":"HELD","sizes":{"a":[1.5,"-Infinity"]}';
  expect((await read(await buffer(encoder.end()))).texts).toEqual(
    Array(50).fill(`{${fields},"parent":{${fields},"parent":null}}`),
  );
});

test.each(["file", "stream"])("Arrow's dictionaries and batches are read from the %s form", async (form) => {
  const table = new Table({ line: vectorFromArray(["A", null, "B", "A"], new Dictionary(new Utf8(), new Int32())) });
  const { texts } = await read(tableToIPC(table.concat(table), form));
  expect(texts.map((text) => JSON.parse(text).line)).toEqual(["A", null, "B", "A", "A", null, "B", "A"]);
});

test("a count of days is the calendar's date", async () => {
  const property = fc.property(fc.integer({ min: -5_000_000, max: 5_000_000 }), (days) => {
    expect(isoDate(days)).toBe(new Date(days * 86_400_000).toISOString().split("T")[0]);
  });
  await fc.assert(property, { seed: 5, numRuns: 2000 });
});
