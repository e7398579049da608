import * as fc from "fast-check";
import { expect, test } from "vitest";
import { postgresWith, readDb } from "./support.ts";

/** An expression, and the JSON that it must arrive as. */
const VALUES = [
  ["true", "true"],
  ["null::int", "null"],
  ["(-32768)::int2", "-32768"],
  ["9223372036854775807", "9223372036854775807"],
  ["12345678901234567890.1234567890123456789000", '"12345678901234567890.1234567890123456789000"'],
  ["'NaN'::numeric", '"NaN"'],
  ["8::float8", "8.0"],
  ["0.1::float8 + 0.2", "0.30000000000000004"],
  ["0.1::float4", "0.10000000149011612"],
  ["'-0'::float8", "-0.0"],
  ["'{NaN,Infinity,-Infinity}'::float8[]", '["NaN","Infinity","-Infinity"]'],
  ["e'a\"\\\\\\n첫😀'", '"a\\"\\\\\\n첫😀"'],
  ["'a'::char(3)", '"a  "'],
  ["'\\x00ff10fb'::bytea", '"AP8Q+w=="'],
  [
    `e'{"b": 1.50,\\n "a": [12345678901234567890123, "\\\\u0000"]}'::json`,
    '{"b":1.50,"a":[12345678901234567890123,"\\u0000"]}',
  ],
  [`'{"n": 0.12345678901234567890123}'::jsonb`, '{"n":0.12345678901234567890123}'],
  ["date '2024-02-29'", '"2024-02-29"'],
  ["date '0044-03-15 BC'", '"0044-03-15 BC"'],
  ["time '24:00'", '"24:00:00"'],
  ["time '01:02:03.5'", '"01:02:03.500"'],
  ["timetz '01:02:03+05:45'", '"01:02:03+05:45"'],
  ["timestamp '2024-03-10 02:30:00.1234'", '"2024-03-10 02:30:00.123400"'],
  ["timestamptz '2024-01-01 09:00:00+09'", '"2024-01-01T00:00:00+00:00"'],
  ["timestamptz '2024-01-01 00:00:00.000001-03:30'", '"2024-01-01T03:30:00.000001+00:00"'],
  ["timestamptz '0044-03-15 12:00:00.5+00 BC'", '"0044-03-15T12:00:00.500+00:00 BC"'],
  ["timestamptz '-infinity'", '"-infinity"'],
  ["interval '1 year 2 mons -3 days 04:05:06.789'", '"1 year 2 mons -3 days +04:05:06.789"'],
  ["'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid", '"a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"'],
  ["inet '192.0.2.1/24'", '"192.0.2.1/24"'],
  ["42::oid", '"42"'],
  ["b'00101'", '"00101"'],
  ["int8range(1, 9007199254740993)", '"[1,9007199254740993)"'],
  ["tstzrange('2024-01-01 09:00+09', null)", '"[\\"2024-01-01 00:00:00+00\\",)"'],
  ["'{[1,2),[5,7)}'::int4multirange", '"{[1,2),[5,7)}"'],
  ["'so so'::mood", '"so so"'],
  ["9007199254740993::lot_number", "9007199254740993"],
  ["row(1, 'a b')::pair", '"(1,\\"a b\\")"'],
  ["'1 2'::int2vector", '"1 2"'],
  ["point(1, 2)", '"(1,2)"'],
  ["'{}'::int[]", "[]"],
  ["'{{1,NULL},{9007199254740993,4}}'::int8[]", "[[1,null],[9007199254740993,4]]"],
  ["'[0:1]={t,f}'::bool[]", "[true,false]"],
  ["array['NULL', null, '', 'a,\"}\\']", '["NULL",null,"","a,\\"}\\\\"]'],
  ["array[1.10, 2]", '["1.10","2"]'],
  ["array['\\x00ff'::bytea]", '["AP8="]'],
  [`array['{"a": "\\""}'::jsonb]`, '[{"a":"\\""}]'],
  ["array[timestamptz '2024-01-01 09:00+09']", '["2024-01-01T00:00:00+00:00"]'],
  ["array['so so', 'good']::mood[]", '["so so","good"]'],
  ["array[7]::lot_number[]", "[7]"],
  ["array['{1,2}'::lot_numbers, '{3}'::lot_numbers]", "[[1,2],[3]]"],
  ["array[box '(1,1),(0,0)', box '(3,3),(2,2)']", '["(1,1),(0,0)","(3,3),(2,2)"]'],
];

test("every type arrives exactly, whatever the server's zone and styles", async () => {
  const { db, run } = await postgresWith(`
    create type mood as enum ('good', 'so so'); create type pair as (n int, t text);
    create domain lot_number as int8; create domain lot_numbers as lot_number[];
    create table t as select ${VALUES.map(([expression], index) => `${expression} as c${index}`)}`);
  const styles = ["timezone = 'America/St_Johns'", "datestyle = 'German'", "intervalstyle = 'sql_standard'"];
  for (const setting of [...styles, "bytea_output = 'escape'", "extra_float_digits = -5"]) {
    await run(`alter database ${new URL(db.connection).pathname.slice(1)} set ${setting}`);
  }
  const members = (text) => text.slice(1, -1).split(/,(?="c\d+":)/);
  const { texts } = await readDb({ ...db, query: "select * from t" });
  expect(texts.map(members)).toEqual([VALUES.map(([, json], index) => `"c${index}":${json}`)]);
});

test("any text survives in an array", async () => {
  const { db } = await postgresWith();
  const word = fc.string({ unit: fc.constantFrom("a", " ", ",", '"', "\\", "{", "}", "NULL", "\n", "é", "=") });
  const lists = await fc.sample(fc.array(fc.option(word)), { seed: 7, numRuns: 300 });
  const query = `select array(select json_array_elements_text(list)) list from json_array_elements($j$${JSON.stringify(lists)}$j$) list`;
  expect((await readDb({ ...db, query })).texts.map((text) => JSON.parse(text).list)).toEqual(lists);
});
