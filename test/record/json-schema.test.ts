import { expect, test } from "vitest";
import { parseDocument } from "../../lib/interface/document.ts";
import { jsonPayload } from "../../lib/record/payload.ts";
import { check, contractOf, places } from "./support.ts";

/** The schema goes through a settings file and then through JSON again, as in the store. */
async function acceptedBy(schemaText, name, texts) {
  const document = await parseDocument(`{"schema": {"properties": {"v": ${schemaText}}}}`, name);
  const contract = await contractOf(JSON.parse(JSON.stringify(document)));
  const outcomes = await contract.check(
    texts.map((text) => ({ payload: jsonPayload(`{"v":${text}}`) })),
    {},
  );
  return texts.filter((_, index) => outcomes[index].status === "accepted");
}

test.each([
  ['{"type":"integer"}', ["9007199254740993", "1.0", "1e400", "0"], ["9007199254740993.5", "1.5", "1e-400", '"1"']],
  ['{"type":["integer","number"]}', ["1.00000000000000000001", "-1e400"], ["null"]],
  ['{"maximum":9007199254740992}', ["9007199254740992.0", "-1e400"], ["9007199254740993", "1e400"]],
  ['{"maximum":9223372036854775807}', ["9223372036854775807"], ["9223372036854775808"]],
  ['{"minimum":-9223372036854775808}', ["-9223372036854775808"], ["-9223372036854775809"]],
  ['{"exclusiveMinimum":0}', ["1e-400", "0.1"], ["0", "-0.0", "-1e-400"]],
  ['{"exclusiveMaximum":1e400}', ["9e399"], ["1e400", "1e401"]],
  ['{"multipleOf":0.01}', ["19.99", "0", "1234567890123456.78", "1e400"], ["19.991", "0.010000001"]],
  ['{"multipleOf":3}', ["9007199254740993", "-6"], ["9007199254740992", "1e999999999"]],
  ['{"const":9007199254740993}', ["9007199254740993"], ["9007199254740992"]],
  ['{"enum":[1,"a",null,{"b":[2]}]}', ["1.0", '"a"', "null", '{"b":[2e0]}'], ['"1"', "1.00000000000000001", "{}"]],
  ['{"uniqueItems":true}', ["[9007199254740992,9007199254740993]", '[1,"1"]'], ["[1,1.0]", '[{"a":1},{"a":1}]']],
  ['{"additionalProperties":{"items":{"minimum":1}}}', ['{"a/~":[1]}'], ['{"a/~":[1,0.99999999999999999999]}']],
  ['{"propertyNames":{"enum":["a"]}}', ['{"a":1e400}'], ['{"b":1e400}']],
  ['{"anyOf":[{"maximum":1},{"items":{"$ref":"#/properties/v"},"type":"array"}]}', ["1"], ["1.00000000000000001"]],
  ['{"items":{"$ref":"#"},"maximum":1}', ['[{"v":1}]'], ['[{"v":1.00000000000000001}]']],
  ['{"format":"date"}', ['"2024-02-29"'], ['"2023-02-29"']],
])("%s judges values by their digits", async (schema, good, bad) => {
  for (const name of ["interface.json", "interface.yaml"]) {
    expect(await acceptedBy(schema, name, [...good, ...bad])).toEqual(good);
  }
});

test("each violation has its field's pointer and a sentence, and a missing field is reported once", async () => {
  const schema = {
    $schema: "http://json-schema.org/draft-07/schema#",
    required: ["id", "lot"],
    properties: { qty: { minimum: 1 }, grade: { enum: ["A", "B"] }, n: { type: "integer" } },
    additionalProperties: false,
  };
  const { errors } = await check({ schema, required_paths: ["/id"] }, '{"qty":0,"grade":"C","a/b":1,"n":1.5}');
  expect(places(errors).sort()).toEqual([
    "MISSING_REQUIRED_PATH /id",
    ...["/a~1b", "/grade", "/lot", "/n", "/qty"].map((path) => `SCHEMA_VIOLATION ${path}`),
  ]);
  expect(errors.map(({ message }) => message)).toEqual(
    expect.arrayContaining(["/qty must be at least 1.", '/grade must be one of ["A","B"].']),
  );
});

test("a record with many violations lists only the first twenty", async () => {
  const { errors } = await check({ schema: { items: { type: "string" } } }, JSON.stringify(Array(500).fill(1)));
  expect(errors).toHaveLength(20);
});
