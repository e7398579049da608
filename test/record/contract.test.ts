import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseExact } from "../../lib/record/exact-json.ts";
import { replayItem, undecodableItem } from "../../lib/record/item.ts";
import { KEPT_PREFIX_BYTES, MAX_RECORD_BYTES } from "../../lib/record/limits.ts";
import { binaryPayload, jsonPayload, textPayload } from "../../lib/record/payload.ts";
import { Shape } from "../../lib/record/shape.ts";
import { anyText, check, contractOf, damaged, jsonText, numberText, places, SEEDED } from "./support.ts";

const replay = (rules, { payload, errors }) => check(rules, replayItem(payload, errors));

describe("checks", () => {
  test("a format mismatch ends the checks", async () => {
    const rules = { payload_format: "text", required_paths: ["/a"] };
    expect(places((await check(rules, "{}")).errors)).toEqual(["PAYLOAD_FORMAT_MISMATCH /payload"]);
  });

  test("only absent and null are missing, and each is reported without the id's own error", async () => {
    const rules = { required_paths: [..."abcdefg"].map((key) => `/${key}`), record_id_paths: ["/f"] };
    const outcome = await check(
      { ...rules, record_id_policy: "strict" },
      '{"a":"","b":0,"c":false,"d":[],"e":{},"f":null}',
    );
    expect(places(outcome.errors)).toEqual(["MISSING_REQUIRED_PATH /f", "MISSING_REQUIRED_PATH /g"]);
  });

  test("in a table a blank cell is missing, and a column is found despite its spelling", async () => {
    const rules = { record_id_paths: ["/lot_id"], required_paths: ["/qty"] };
    const outcome = await check(rules, '{"Lot ID":"007","Qty":" "}', { tabular: true });
    expect(outcome).toMatchObject({ recordId: "007", errors: [{ path: "/qty" }] });
  });

  test("text has no paths: a warning under hash_fallback, a rejection under strict", async () => {
    const item = { payload: textPayload("x") };
    const rules = { record_id_paths: ["/a"], required_paths: ["/b"] };
    expect(places((await check(rules, item)).warnings)).toEqual(["PATHS_IGNORED_FOR_NON_JSON null"]);
    const strict = await check({ ...rules, record_id_policy: "strict" }, item);
    expect(places(strict.errors)).toEqual(["RECORD_ID_STRICT_NON_JSON /record_id_paths"]);
  });

  test("broken JSON is kept as text", async () => {
    expect(await check({}, '{"a":NaN}')).toMatchObject({
      payload: textPayload('{"a":NaN}'),
      errors: [{ code: "INVALID_JSON", message: expect.stringContaining("character 6") }],
    });
  });

  test("an indented payload is put on one line with its numbers as they were", async () => {
    expect((await check({}, '{\r\n "b": 1e400,\n "2": "a b"\n}')).payload.text).toBe('{"b":1e400,"2":"a b"}');
  });

  test("a record past a limit is rejected with the limit's name", async () => {
    const sized = (bytes) => JSON.stringify("x".repeat(bytes - 2));
    expect((await check({}, sized(MAX_RECORD_BYTES))).status).toBe("accepted");
    const large = await check({}, sized(MAX_RECORD_BYTES + 1));
    expect(large.errors).toMatchObject([{ code: "RECORD_TOO_LARGE", message: expect.stringContaining("16 MiB") }]);
    expect(large.payload.text.length).toBe(KEPT_PREFIX_BYTES);
    const deep = await check({}, "[".repeat(129) + "]".repeat(129));
    expect(deep.errors).toMatchObject([{ code: "RECORD_TOO_DEEP", message: expect.stringContaining("128") }]);
  });

  test("unreadable input stays rejected in a replay, even by a contract that takes anything", async () => {
    for (const item of ["{broken", undecodableItem(Buffer.from([0xff]))]) {
      const rejected = await check({}, item);
      expect(await replay({}, rejected)).toEqual(rejected);
    }
    const mended = { payload: textPayload('{"a":1}'), errors: (await check({}, "{")).errors };
    expect((await replay({}, mended)).payload).toEqual(jsonPayload('{"a":1}'));
  });
});

describe("a large batch", () => {
  const scalar = fc.oneof(numberText, anyText.map(JSON.stringify), fc.constantFrom("true", "null", '"\\u0041"', '" "'));
  const record = fc
    .tuple(scalar, scalar, fc.array(scalar, { maxLength: 3 }), fc.oneof(scalar, jsonText), fc.constantFrom(",", ", "))
    .map(
      ([id, part, list, other, comma]) =>
        `{"id":${id}${comma}"7":[${list.join(comma)}],"in":{"a/b":${part}},"x":${other}}`,
    );
  const sample = '{"id":1,"7":[],"in":{"a/b":"c"},"x":null}';

  test.each([{}, { tabular: true }])("gives each record the outcome that it gets alone (%o)", async (metadata) => {
    const texts = [sample, ...(await fc.sample(damaged(record), { ...SEEDED, numRuns: 6000 }))];
    const items = texts.map((text) => ({ payload: jsonPayload(text) }));
    const contract = await contractOf({ record_id_paths: ["/in/a~1b", "/id"], required_paths: ["/x"] });
    const alone = [];
    for (const item of items) alone.push(...(await contract.check([item], metadata)));
    expect(await contract.check(items, metadata)).toEqual(alone);
    const shape = Shape.of(parseExact(sample), new Map());
    expect(texts.filter((text) => shape.match(text)).length).toBeGreaterThan(1000);
  });

  test("has a shape that matches only valid JSON, whatever it was learnt from", async () => {
    const pairs = jsonText.chain((text) => fc.tuple(fc.constant(text), damaged(fc.constant(text))));
    await fc.assert(
      fc.property(pairs, ([text, changed]) => {
        if (Shape.of(parseExact(text), new Map())?.match(changed)) expect(() => JSON.parse(changed)).not.toThrow();
      }),
      { ...SEEDED, numRuns: 1000 },
    );
  });
});

describe("filter", () => {
  test("comes before the other checks, and a record that it cannot see is filtered", async () => {
    const rules = { filter: "status = 'live'", required_paths: ["/id"] };
    const texts = ['{"status":"live","id":1}', '{"status":"live"}', '{"status":"test"}', "{}", "null"];
    const outcomes = await Promise.all(texts.map((text) => check(rules, text)));
    expect(outcomes.map(({ status }) => status)).toEqual(["accepted", "rejected", "filtered", "filtered", "filtered"]);
  });

  test("that fails on a record makes it a dead letter", async () => {
    expect(places((await check({ filter: "qty > 1" }, '{"qty":"x"}')).errors)).toEqual(["FILTER_FAILED null"]);
  });
});

describe("redact", () => {
  const HASHED = /^hmac-sha256:[0-9a-f]{64}$/;
  const redact = { drop: ["/photo", "/list/0"], hash: ["/badge"] };
  const text = '{"n":1.50,"photo":"private","badge":"private","list":["private",2]}';

  test("drops and hashes fields, keeps the rest exact, and makes the id from the hash", async () => {
    const { payload, recordId } = await check(
      { redact, record_id_paths: ["/badge"], required_paths: ["/photo"] },
      text,
    );
    expect(recordId).toMatch(HASHED);
    expect(payload.text).toBe(`{"n":1.50,"badge":"${recordId}","list":[null,2]}`);
  });

  test("hashes differently under another key", async () => {
    const [other] = await (await contractOf({ redact }, "other")).check([{ payload: jsonPayload(text) }], {});
    expect(other.payload).not.toEqual((await check({ redact }, text)).payload);
  });

  test.each([
    ["a missing field", { required_paths: ["/id"] }, text],
    ["a schema", { schema: { properties: { badge: { type: "integer" } } } }, text],
    ["a failed filter", { filter: "$number(badge)" }, text],
    ["a format mismatch", { payload_format: "text" }, text],
    ["a repeated key", { required_paths: ["/id"] }, '{"badge":"private","badge":null}'],
    ["broken JSON", {}, text.slice(0, -1)],
    ["text", {}, { payload: textPayload("private") }],
    ["bytes", {}, { payload: binaryPayload(Buffer.from("private")) }],
  ])("leaves nothing private in the dead letter for %s", async (_, rules, item) => {
    const outcome = await check({ ...rules, redact }, item);
    expect(outcome.status).toBe("rejected");
    expect(outcome.payload.kind).not.toBe("Binary");
    expect(JSON.stringify(outcome)).not.toContain("private");
  });

  test("a replay gives the record that a first read would have given", async () => {
    const schema = { required: ["photo"], properties: { badge: { maxLength: 8 } } };
    const rules = { redact, schema, filter: "badge = 'private'", required_paths: ["/photo"] };
    const rejected = await check({ ...rules, required_paths: ["/id"] }, text);
    expect(await replay(rules, rejected)).toEqual({ ...(await check(rules, text)), status: "accepted" });
  });

  test("a replay does not pass a field that was wrong before it was hidden", async () => {
    const rules = { redact, schema: { properties: { badge: { maxLength: 2 } } } };
    expect(places((await replay(rules, await check(rules, text))).errors)).toEqual(["SCHEMA_VIOLATION /badge"]);
    const withheld = await check({ redact }, "{broken");
    expect(await replay({ redact }, withheld)).toEqual(withheld);
  });
});
