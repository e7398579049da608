import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { assertAllowlisted, readAllowlist } from "../../lib/interface/allowlist.ts";
import { parseDocument } from "../../lib/interface/document.ts";
import { parseDuration } from "../../lib/interface/fields.ts";
import { contractHash } from "../../lib/interface/interface.ts";
import { parseInterface } from "../../lib/sources/parse-interface.ts";
import { places } from "../record/support.ts";
import { folderWith } from "../support/folder.ts";

const parse = (fields) => parseInterface({ name: "mes", version: "v1", ...fields });
const issuesOf = (parsing) =>
  parsing.then(
    () => [],
    (error) => error.issues,
  );

describe("an interface", () => {
  test("needs only a name and a version, and takes null for not set", async () => {
    expect(await parse({ $schema: "x", payload_format: null, driver: { input: null, rest: null } })).toMatchObject({
      driver: { kind: "jsonl" },
      payload_format: "unknown",
      record_id_paths: [],
      required_paths: [],
      record_id_policy: "hash_fallback",
    });
  });

  test("keeps a null inside its schema", async () => {
    expect((await parse({ schema: { const: null } })).schema).toEqual({ const: null });
  });

  test("has all of its problems reported at once", async () => {
    const parsing = parse({
      name: " ",
      version: "",
      payload_format: 3,
      required_paths: ["id", "/a", "/a", 7],
      record_id_policy: "strict",
      driver: { kind: "text", inptu: "x", db: {} },
      schema: { type: "objekt" },
      filter: "a = ",
      extra: 1,
    });
    expect(places(await issuesOf(parsing)).sort()).toEqual([
      "DRIVER_DB_UNEXPECTED /driver/db",
      "DUPLICATE_ENTRY /required_paths/2",
      "FILTER_INVALID /filter",
      "INTERFACE_NAME_EMPTY /name",
      "INTERFACE_VERSION_EMPTY /version",
      "INVALID_VALUE /payload_format",
      "INVALID_VALUE /required_paths/3",
      "JSON_POINTER_INVALID /required_paths/0",
      "RECORD_ID_POLICY_STRICT_REQUIRES_PATHS /record_id_paths",
      "SCHEMA_INVALID /schema",
      "UNKNOWN_KEY /driver/inptu",
      "UNKNOWN_KEY /extra",
    ]);
  });

  test.each([
    [{ driver: { kind: "db", input: "x" } }, ["DB_CONFIG_REQUIRED /driver/db", "DB_INPUT_CONFLICT /driver/input"]],
    [
      { driver: { kind: "stream", rest: {} } },
      ["STREAM_CONFIG_REQUIRED /driver/stream", "STREAM_REST_CONFLICT /driver/rest"],
    ],
    [{ driver: "jsonl" }, ["INVALID_VALUE /driver"]],
    [{ driver: { kind: "constructor" } }, ["INVALID_VALUE /driver/kind"]],
    [{ name: "a\nb" }, ["INVALID_VALUE /name"]],
    [{ schema: { $ref: "#/$defs/gone" } }, ["SCHEMA_INVALID /schema"]],
    [{ schema: { minimum: "1" } }, ["SCHEMA_INVALID /schema"]],
    [{ redact: { drop: ["/a"] }, record_id_paths: ["/a/id"] }, ["REDACT_DROPS_RECORD_ID /redact/drop/0"]],
    [{ redact: { hash: ["/a"] }, payload_format: "text" }, ["REDACT_REQUIRES_JSON /redact"]],
    [{ incremental: { path: "/at" }, detect_deletes: true }, ["DETECT_DELETES_WITH_INCREMENTAL /detect_deletes"]],
    [{ incremental: { path: "/at", lookback: "10" } }, ["DURATION_INVALID /incremental/lookback"]],
  ])("with %j is refused", async (fields, expected) => {
    expect(places(await issuesOf(parse(fields)))).toEqual(expected);
  });

  test.each([
    ["version: v1\nrecord_id_path: [/id]", 'Did you mean "record_id_paths"?'],
    ["version: v1\nrecordIdPolicy: strict", 'Did you mean "record_id_policy"?'],
    ["version: v1\npayload_format: JSON", 'Did you mean "json"?'],
    ["version: v1\nrecord_id_policy: whatever", "Use one of: hash_fallback, strict."],
    ["version: v1\nrequired_paths: /id", "It must be a list."],
    ["version: 1", "without quotes it is read as a number. Put quotes around it."],
    ["version: 1.10", "Put quotes around it."],
    ["version: v1\ndriver: {kind: file, header_row: -1}", "It must be 0 or more."],
    ["", "It is missing."],
  ])("with %j gets the fix", async (lines, fix) => {
    const issues = await issuesOf(parseInterface(await parseDocument(`name: mes\n${lines}`, "i.yaml")));
    expect(issues).toMatchObject([{ message: expect.stringContaining(fix) }]);
  });

  test.each([[null], [[]], ["text"]])("cannot be %j", async (document) => {
    expect(await issuesOf(parseInterface(document))).toMatchObject([{ message: "It must be an object." }]);
  });

  test("has a contract hash that follows its rules and not its connection", async () => {
    const rules = { record_id_paths: ["/a", "/b"], required_paths: ["/x", "/y"] };
    const hashOf = async (fields) => contractHash(await parse({ ...rules, ...fields }));
    expect(await hashOf({ driver: { input: "other" }, required_paths: ["/y", "/x"] })).toBe(await hashOf({}));
    const changes = [
      {},
      { record_id_paths: ["/b", "/a"] },
      { filter: "a" },
      { schema: {} },
      { redact: { hash: ["/a"] } },
    ];
    expect(new Set(await Promise.all(changes.map(hashOf))).size).toBe(changes.length);
  });
});

describe("an allowlist", () => {
  const read = (document) => readAllowlist(join(folderWith({ "list.json": document }), "list.json"));
  const mes = { name: "mes", version: "v1" };

  test("has all of its problems reported at once", async () => {
    expect(places(await issuesOf(read({ allowlist: [mes, mes, { name: "", version: " " }], more: 1 }))).sort()).toEqual(
      [
        "CONTRACT_REGISTRY_DUPLICATE_ENTRY /allowlist/1",
        "CONTRACT_REGISTRY_EMPTY_NAME /allowlist/2/name",
        "CONTRACT_REGISTRY_EMPTY_VERSION /allowlist/2/version",
        "UNKNOWN_KEY /more",
      ],
    );
    expect(places(await issuesOf(read({ allowlist: [] })))).toEqual(["CONTRACT_REGISTRY_EMPTY_ALLOWLIST /allowlist"]);
  });

  test("approves only the exact pair", async () => {
    const allowlist = await read({ allowlist: [mes, { name: "qms", version: "*" }] });
    assertAllowlisted(mes, allowlist, "list.json");
    for (const wanted of [
      { ...mes, name: "MES" },
      { ...mes, version: "v2" },
      { ...mes, name: "qms" },
    ]) {
      const issues = await issuesOf(Promise.try(assertAllowlisted, wanted, allowlist, "list.json"));
      expect(issues).toMatchObject([
        { code: "CONTRACT_NOT_ALLOWLISTED", path: "/name", message: expect.stringContaining("It lists") },
      ]);
    }
  });
});

test("a duration is a sum of whole units", () => {
  expect(["250ms", "1h30m", "2w"].map(parseDuration)).toEqual([250, 5_400_000, 1_209_600_000]);
  expect(["", "5", "1.5h", "-1s", "5 m"].map(parseDuration)).toEqual(Array(5).fill(undefined));
});
