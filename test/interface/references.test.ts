// biome-ignore-all lint/suspicious/noTemplateCurlyInString: references are written this way
import { join } from "node:path";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RootlineError } from "../../lib/base/errors.ts";
import { UNLIMITED_REACH } from "../../lib/base/reach.ts";
import { parseKeyValues, parseUrl } from "../../lib/clients/database/connection-string.ts";
import { findCredentials } from "../../lib/interface/credentials.ts";
import { resolveReferences } from "../../lib/interface/references.ts";
import { folderWith } from "../support/folder.ts";

function contextWith(values) {
  return { reach: { ...UNLIMITED_REACH, variable: (name) => values[name] }, secret: async (name) => values[name] };
}

const resolve = async (settings, values) => (await resolveReferences(settings, contextWith(values))).settings;

describe("references", () => {
  test("are replaced in every string, and their values are not read again", async () => {
    const file = join(folderWith({ token: "\uFEFFfrom ${A}\r\n" }), "token");
    const settings = { list: ["${A}/${secret:B}"], deep: { file: `\${file:${file}}` }, count: 3, "${A}": null };
    expect(await resolve(settings, { A: "${secret:B}", B: "$& $${" })).toEqual({
      list: ["${secret:B}/$& $${"],
      deep: { file: "from ${A}" },
      count: 3,
      "${A}": null,
    });
  });

  const fromFile = (token) => resolve([`\${file:${join(folderWith({ token }), "token")}}`], {});

  test.for([
    ["as UTF-16", Buffer.from("\uFEFFpäss\r\n", "utf16le"), "päss"],
    ["as big-endian UTF-16", Buffer.from("\uFEFFpäss\n", "utf16le").swap16(), "päss"],
    ["with a lone CR", "päss\r", "päss"],
    ["with blank lines at its end", "päss\n\n  \n", "päss"],
    ["with spaces and lines that belong to the value", " a\r\n\r\nb \n", " a\r\n\r\nb "],
  ])("read a file saved %s", async ([, content, value]) => {
    expect(await fromFile(content)).toEqual([value]);
  });

  test("refuse a file in a legacy code page, which would give another password", async () => {
    const { issues } = await fromFile(Buffer.from("päss", "latin1")).catch((thrown) => thrown);
    expect(issues[0].message).toMatch(/token is neither UTF-8 nor UTF-16 at line 1, column 2\. Save it as UTF-8/);
  });

  test("leave an escape and other dollar signs as text", async () => {
    expect(await resolve(["$${A} $A $$ ${a.b} ${ ${EMPTY}."], { EMPTY: "" })).toEqual(["${A} $A $$ ${a.b} ${ ."]);
  });

  test("that fail are all reported, each at its place", async () => {
    const folder = folderWith({ big: "x".repeat(2 ** 20 + 1) });
    const settings = { a: "${ABSENT} ${secret:GONE}", b: [`\${file:${folder}/none}`, `\${file:${folder}/big}`] };
    const error = await resolveReferences(settings, contextWith({}), "/driver").catch((thrown) => thrown);
    expect(error.issues.map(({ code, path }) => [code, path])).toEqual([
      ["VARIABLE_MISSING", "/driver/a"],
      ["SECRET_MISSING", "/driver/a"],
      ["FILE_UNREADABLE", "/driver/b/0"],
      ["FILE_UNREADABLE", "/driver/b/1"],
    ]);
  });

  test("to a secret need a company, and to a file need the reach", async () => {
    const reach = { ...UNLIMITED_REACH, file: () => Promise.reject(new RootlineError("OUT_OF_REACH", "No.")) };
    const error = await resolveReferences(["${secret:A}", "${file:a}"], { reach }).catch((thrown) => thrown);
    expect(error.issues.map(({ code }) => code)).toEqual(["SECRET_UNAVAILABLE", "OUT_OF_REACH"]);
  });

  test("stay as they are where they stand for a URL's structure", async () => {
    const values = { BASE: "https://a.example/v1", HOST: "db:5432", PATH: "a/b", LOGIN: "etl:p:@", QUERY: "a=1&b=2" };
    const settings = ["${BASE}/${PATH}?${QUERY}", "postgres://${LOGIN}@${HOST}/mes"];
    expect(await resolve(settings, values)).toEqual([
      "https://a.example/v1/a/b?a=1&b=2",
      "postgres://etl:p%3A%40@db:5432/mes",
    ]);
  });

  const url = (text) => parseUrl(text, ["postgres"]).get("password");
  test.for([
    ["connection", "postgres://etl:${secret:P}@db/mes", url],
    ["connection", "postgres://db/mes?password=${secret:P}&user=etl", url],
    ["connection", "options='-c a=b' password=${secret:P} user=etl", (text) => parseKeyValues(text).get("password")],
    ["connection", "password='${secret:P}' user=etl", (text) => parseKeyValues(text).get("password")],
    ["url", "https://a.example/?key=${secret:P}&a=1", (text) => new URL(text).searchParams.get("key")],
    ["body", '{"user": "a\\"", "password": "${secret:P}"}', (text) => JSON.parse(text).password],
    ["body", "user=a&password=${secret:P}", (text) => new URLSearchParams(text).get("password")],
  ])("carry any password in the %s %s, where it can be found again", async ([key, template, readBack]) => {
    const unit = fc.constantFrom(..."a1 :@/?#%&=+'\"\\\n,é😀");
    const property = fc.asyncProperty(fc.string({ unit, minLength: 1 }), async (password) => {
      const resolved = await resolve({ [key]: template }, { P: password });
      expect(readBack(resolved[key])).toBe(password);
      expect(findCredentials(resolved).map(({ value }) => value)).toEqual([password]);
    });
    await fc.assert(property, { seed: 3, numRuns: 200 });
  });
});

describe("literal credentials", () => {
  /** The settings with each credential's span in angle brackets. */
  function marked(key, text) {
    return findCredentials({ [key]: text }).reduceRight(
      (rest, { start, end }) => `${rest.slice(0, start)}<${rest.slice(start, end)}>${rest.slice(end)}`,
      text,
    );
  }

  test.for([
    ["connection", "postgres://etl:<p%40s@s#>@db:5432/mes?sslmode=require"],
    ["connection", "postgres://etl:<a/b?c>@db/mes"],
    ["connection", "postgres://etl@db:5432/mes?user=a@b"],
    ["connection", "postgres://${USER}:<pass>@${HOST}/mes"],
    ["connection", "postgres://db:${PORT}/mes?user=a@b"],
    ["connection", "postgres://etl:${secret:P}@db/mes"],
    ["connection", "host=db password=<'a b'> user=etl"],
    ["connection", "data/plant.db"],
    ["url", "https://<token>@a.example/?api_key=<k>&page_token=2&sort_key=id&X-Amz-Signature=<s>"],
    ["token_url", "https://a.example/token"],
    ["Authorization", "Bearer <abc def>"],
    ["Authorization", "Bearer ${TOKEN}"],
    ["X-API-Key", "<abc>"],
    ["clientSecret", "<abc>"],
    ["client_id", "abc"],
    ["credentials_file", "nats.creds"],
    ["query", "select * from t where password = 'x'"],
  ])("are found in %s: %s", ([key, expected]) => {
    expect(marked(key, expected.replace(/[<>]/g, ""))).toBe(expected);
  });

  test("include an API key's value, with its pointer", () => {
    expect(findCredentials({ auth: { api_key: { in: "query", name: "k", value: "abc" } } })).toEqual([
      { pointer: "/auth/api_key/value", start: 0, end: 3, value: "abc" },
    ]);
  });
});
