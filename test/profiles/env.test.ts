import { execFileSync } from "node:child_process";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { parseAssignments } from "../../lib/interface/profile-env.ts";
import { rootsysSettings } from "../../lib/interface/profile-settings.ts";

const VARIABLES = { SET: "a b", EMPTY: "", HOME: "/home/u" };
const parse = (text) => parseAssignments(text, "p.env", VARIABLES);

test.each([
  ["A=x # note", "x"],
  ["A=x#y", "x#y"],
  ["#!/usr/bin/env bash\nset -euo pipefail\n\n  export A='$SET \"q\"'", '$SET "q"'],
  ['B=1; A="$B|${SET}\\$\\""', '1|a b$"'],
  ["A=${UNSET:-${EMPTY:-d}}/${EMPTY-e}${SET:-$UNSET}", "d/a b"],
  ["A=one\\\ntwo\nexport A", "onetwo"],
  ["\uFEFFA=crlf\r\nB=2\r\n", "crlf"],
  ["A=~/x", "/home/u/x"],
  ["A=tests\\new\\mes.json", "tests\\new\\mes.json"],
  ["A=5$", "5$"],
])("reads %j", (text, value) => {
  const { values, problems } = parse(text);
  expect([values.get("A"), problems]).toEqual([value, []]);
});

test.each([
  ["A=$(cat hunter2)", "PROFILE_COMMAND", /never executed/],
  ['A="x`hunter2`"', "PROFILE_COMMAND", /Backticks/],
  ["A=${SET:-$(hunter2)}", "PROFILE_COMMAND", /never executed/],
  ["source hunter2.env", "PROFILE_COMMAND", /not NAME=value/],
  ["A = hunter2", "PROFILE_SYNTAX", /space before the =/],
  ["A=x hunter2", "PROFILE_SYNTAX", /A holds a space/],
  ["A=x|hunter2", "PROFILE_SYNTAX", /operator/],
  ['A="hunter2', "PROFILE_SYNTAX", /never closed/],
  ["A=${SET%hunter2}", "PROFILE_SYNTAX", /Only \$NAME/],
  ["A=$constructor", "VARIABLE_MISSING", /constructor is not set/],
  [`A=${"${U:-".repeat(50_000)}`, "PROFILE_SYNTAX", /nested/],
  [`B=${"x".repeat(4000)} A=$B$B`, "PROFILE_SYNTAX", /over the limit/],
])("refuses line %# with its place and no value, and reads on", (line, code, message) => {
  const { values, problems } = parse(`# first\n${line}\nZ=last`);
  expect(problems).toEqual([{ code, path: "p.env:2", message: expect.stringMatching(message) }]);
  expect(problems[0].message).not.toContain("hunter2");
  expect(values.get("Z")).toBe("last");
});

test("reads generated assignments as bash does", async () => {
  const run = (...choices) => fc.array(fc.oneof(...choices), { maxLength: 4 }).map((parts) => parts.join(""));
  const variable = fc.constantFrom("$SET/", "${SET}", "${EMPTY}", "${V0}");
  const fallback = (inner) =>
    fc
      .tuple(fc.constantFrom("SET", "EMPTY", "UNSET"), fc.constantFrom(":-", "-"), inner)
      .map((parts) => `\${${parts.join("")}}`);
  const plain = fc.constantFrom("a", "é", "/", ".", "=", "#", "*", "-", ",");
  const single = run(plain, fc.constantFrom(" ", '"', "$SET", "\\", "\n", ";")).map((text) => `'${text}'`);
  const inQuotes = fc.constantFrom(" ", "'", "\n", ";", "|", '\\"', "\\\\", "\\$", "\\n", "\\\n");
  const double = run(plain, variable, inQuotes, fallback(run(plain, variable))).map((text) => `"${text}"`);
  const escaped = fc.constantFrom("\\ ", "\\;", "\\'", "\\\\", "\\$", "\\\n");
  const word = run(plain, variable, single, double, escaped, fallback(run(plain, variable, single, double)));
  const line = fc.tuple(fc.constantFrom("", "export ", "\t"), word, fc.constantFrom("\n", " # it's\n", "; ", "\n\n"));
  const lines = await fc.sample(line, { seed: 3, numRuns: 2000 });
  const text = `V0=first\n${lines.map(([before, value, after], index) => `${before}V${index + 1}=${value}${after}`).join("")}\n`;
  const show = `printf '%s\\0' ${lines.map((_, index) => `"$V${index + 1}"`).join(" ")}`;
  const env = { ...VARIABLES, PATH: process.env.PATH };
  const expected = execFileSync("bash", ["--norc", "-s"], { input: text + show, env, encoding: "utf8" }).split("\0");
  const { values, problems } = parse(text);
  expect(problems).toEqual([]);
  expect([...values.values()].slice(1)).toEqual(expected.slice(0, -1));
});

test("ends with values or problems on any text", async () => {
  const token = fc.constantFrom(..."A=\"'`$(){}:-\\#; \n\r~\0é", "export ", "${A:-", "set -");
  await fc.assert(
    fc.property(fc.array(token, { maxLength: 40, size: "max" }), (tokens) => {
      for (const { path } of parse(tokens.join("")).problems) expect(path).toMatch(/^p\.env:\d+$/);
    }),
    { seed: 3, numRuns: 5000 },
  );
});

test("the environment beats the file, which beats the defaults", () => {
  const text =
    "ROOTSYS_MES_ROW_COUNT=5\nROOTSYS_QMS_ROW_COUNT=6\nROOTSYS_SMOKE_DB_COUNT=7\nROOTSYS_INTERFACE_MES='a\\b.json'";
  const { smoke, interfaces } = rootsysSettings(text, "p.env", {
    ROOTSYS_MES_ROW_COUNT: "9",
    ROOTSYS_SMOKE_DB_COUNT: "",
  });
  expect(smoke).toMatchObject({ MES_ROW_COUNT: 9, QMS_ROW_COUNT: 6, SMOKE_DB_COUNT: 200, COMPLEX_INTERVAL_RUNS: 2 });
  expect(interfaces.slice(0, 2).map(({ path }) => path)).toEqual(["a/b.json", "tests/fixtures/interfaces/qms.db.json"]);
});

test("names each bad count, and warns of a misspelt key", () => {
  const text = "ROOTSYS_MES_ROW_COUNT=0\nROOTSYS_QMS_ROW_COUNT=1,000\nROOTSYS_CONTRACT_REGISTY=x\nROOTSYS_UI_DIR=ui";
  const { problems, warnings } = rootsysSettings(text, "p.env", {});
  expect(problems.map(({ path }) => path)).toEqual(["ROOTSYS_MES_ROW_COUNT", "ROOTSYS_QMS_ROW_COUNT"]);
  expect(warnings).toMatchObject([{ message: expect.stringContaining('"CONTRACT_REGISTRY"') }]);
});
