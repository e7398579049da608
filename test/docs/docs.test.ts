import { existsSync, globSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { parseDocument } from "../../lib/interface/document.ts";
import { parseSink } from "../../lib/sinks/kinds.ts";
import { parseInterface } from "../../lib/sources/parse-interface.ts";
import { GENERATED_PAGES } from "../../scripts/docs/pages.ts";
import { ROOT } from "../support/cli.ts";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const pages = globSync(["README.md", "docs/*.md"], { cwd: ROOT });
const fitsEditorSchema = new Ajv2020({ strict: false, logger: false }).compile(
  JSON.parse(read("docs/interface.schema.json")),
);

/** The examples that are whole documents, in examples/ and in the pages' JSON and YAML blocks. */
const examples = [
  ...globSync("examples/**/*.yaml", { cwd: ROOT }).map((path) => [path, read(path)]),
  ...pages.flatMap((path) =>
    Array.from(read(path).matchAll(/```(?:json|yaml)\n(.*?)```/gs), ([, text]) => [path, text]),
  ),
].filter(([, text]) => /^(?:\{\s*| {2})?"name":|^name:/m.test(text));
const interfaces = examples.filter(([, text]) => /\bdriver"?:/.test(text));
const sinks = examples.filter(([, text]) => /^kind:/m.test(text));

test.each(Object.entries(GENERATED_PAGES))("docs/%s is what `npm run docs` makes", (name, make) => {
  expect(read(`docs/${name}`)).toBe(make());
});

test("there are examples to check", () => {
  expect(interfaces.length).toBeGreaterThan(8);
  expect(sinks.length).toBeGreaterThan(0);
});

test.each(interfaces)("an interface in %s is valid, also for an editor", async (path, text) => {
  const document = await parseDocument(text, "example");
  await parseInterface(document, path);
  expect(fitsEditorSchema(document), JSON.stringify(fitsEditorSchema.errors)).toBe(true);
  expect(fitsEditorSchema({ ...document, driver: { ...document.driver, misspelt: true } })).toBe(false);
});

test.each(sinks)("a sink in %s is valid", async (path, text) => {
  expect(parseSink(await parseDocument(text, "example"), path).kind).toBeDefined();
});

function anchorsOf(path) {
  const headings = Array.from(read(path).matchAll(/^#+ (.*)/gm), ([, heading]) => heading);
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

test.each(pages)("the links in %s lead somewhere", (path) => {
  const broken = Array.from(read(path).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)).filter(
    ([, file, anchor]) => {
      const target = file ? join(dirname(path), file) : path;
      return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README lists every page", () => {
  expect(pages.filter((path) => path !== "README.md" && !read("README.md").includes(`](${path})`))).toEqual([]);
});
