// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written this way
import { inspect } from "node:util";
import { expect, test } from "vitest";
import { createMask, maskError } from "../../lib/base/mask.ts";
import { UNLIMITED_REACH } from "../../lib/base/reach.ts";
import { folderWith } from "../support/folder.ts";
import { startApi } from "../support/http.ts";
import { readSource } from "../support/source.ts";

const SECRET = 's3cr3t p@ss/"wörd"+1';
const withVariables = (values) => ({ reach: { ...UNLIMITED_REACH, variable: (name) => values[name] } });

test.for([
  SECRET,
  encodeURIComponent(SECRET),
  encodeURI(SECRET).toLowerCase(),
  new URLSearchParams({ "": SECRET }).toString().slice(1),
  JSON.stringify(SECRET).slice(1, -1),
  Buffer.from(SECRET).toString("base64"),
])("hides the spelling %s", (spelling) => {
  expect(createMask([{ value: SECRET }])(`got ${spelling} back`)).toBe("got *** back");
});

test.for(["a", "ab", "abc"])("hides a password in the Basic header of the user %s", (user) => {
  const shown = createMask([{ value: SECRET }])(Buffer.from(`${user}:${SECRET}`).toString("base64"));
  expect(shown).toMatch(/^\w{3,6}\*\*\*$/);
});

test("hides a long value whole", () => {
  const key = Array.from({ length: 9000 }, (_, index) => index).join("\n");
  expect(createMask([{ value: key }])(`bad key ${key}.`)).toBe("bad key ***.");
});

test("hides a short value only where it stands alone", () => {
  const mask = createMask([{ value: "a" }, { value: "test" }, { value: "" }]);
  expect(mask("It is a latest test: https://u:a@host/?key=a")).toBe("It is a latest ***: https://u:***@host/?key=***");
});

test("leaves no secret in an error's cause, stack or fields", () => {
  const error = Object.assign(new TypeError(`Bad ${SECRET}`, { cause: SECRET }), { code: "BAD", input: SECRET });
  const masked = maskError(error, createMask([{ value: SECRET }]));
  expect([masked.message, masked.code]).toEqual(["Bad ***", "BAD"]);
  expect(inspect(masked)).not.toContain("s3cr3t");
});

test("a locator shows a reference in place of its value, hides a literal key, and keeps a port", async () => {
  const api = await startApi(() => ({ json: [{ id: 1 }] }));
  const url = "http://127.0.0.1:${PORT}/${HOOK}/rows?api_key=literal-key-7&t=${secret:T}";
  const context = { ...withVariables({ PORT: String(api.port), HOOK: "hook-5f2a9c" }), secret: async () => SECRET };
  const { batches } = await readSource({ driver: { kind: "rest", rest: { url } } }, context);
  expect(api.requests[0]).toMatchObject({ path: "/hook-5f2a9c/rows", query: { api_key: "literal-key-7", t: SECRET } });
  expect(batches[0].metadata.source_details.locator).toBe(
    url.replace("${PORT}", api.port).replace("literal-key-7", "***"),
  );
});

test("an error that repeats what was sent shows no credential", async () => {
  const api = await startApi(({ headers }) => ({ status: 400, json: { error: `Bad ${headers.authorization}` } }));
  const rest = { url: `http://127.0.0.1:${api.port}/`, headers: { Authorization: "Bearer literal-token-7" } };
  const error = await readSource({ driver: { kind: "rest", rest } }).catch((thrown) => thrown);
  expect(error.message).toContain("Bad Bearer ***");
  expect(inspect(error)).not.toContain("literal-token-7");
});

test("a folder from a variable stays readable", async () => {
  const folder = folderWith({ "in.jsonl": "{}\n" });
  const driver = { kind: "jsonl", input: "${DROP}/in.jsonl" };
  const { batches } = await readSource({ driver }, withVariables({ DROP: folder }));
  expect(batches[0].metadata).toMatchObject({
    filename: "in.jsonl",
    source_details: { locator: `${folder}/in.jsonl` },
  });
});
