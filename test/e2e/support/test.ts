import { randomBytes } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { test as base, expect } from "@playwright/test";
import { openDatabase } from "../../../db/open.ts";
import { companyFolder } from "../../../lib/base/settings.ts";
import { createCompany } from "../../../lib/ops/companies/create.ts";
import { addPipeline } from "../../../lib/ops/pipelines/add.ts";
import { runPipeline } from "../../../lib/ops/pipelines/run.ts";
import { getRun } from "../../../lib/ops/runs/get.ts";

export { expect };

/** A new company, with functions that set it up through the verbs. The server's own runner executes its runs. */
export async function newCompany(session) {
  const { slug } = await createCompany(session, { slug: `c-${randomBytes(4).toString("hex")}`, name: "Test Works" });
  const call = (verb, input = {}) => verb(session, { company: slug, ...input });

  /** Writes text, bytes or a list of records and raw lines into the company's folder. */
  function write(name, content) {
    const lines = (list) => list.map((line) => `${typeof line === "string" ? line : JSON.stringify(line)}\n`).join("");
    mkdirSync(companyFolder(slug), { recursive: true });
    writeFileSync(join(companyFolder(slug), name), Array.isArray(content) ? lines(content) : content);
  }

  /** By default it reads NAME.jsonl, with the id `/id`. */
  function add(name, keys = {}, options = {}) {
    const document = {
      name,
      version: "v1",
      driver: { kind: "jsonl", input: `${name}.jsonl` },
      record_id_paths: ["/id"],
    };
    return call(addPipeline, { document: { ...document, ...keys }, approve: true, ...options });
  }

  async function run(pipeline) {
    const { id } = await call(runPipeline, { pipeline });
    await expect.poll(async () => (await call(getRun, { run: id })).finishedAt).not.toBeNull();
    return call(getRun, { run: id });
  }

  /** Writes, adds and runs a JSONL pipeline. */
  async function load(name, records, keys = {}) {
    write(`${name}.jsonl`, records);
    await add(name, keys);
    return run(name);
  }

  return { slug, path: `/c/${slug}`, call, write, add, run, load };
}

export const test = base.extend({
  needsBrowser: [
    ({ launchOptions }, use, info) => {
      info.skip(!launchOptions.executablePath, "chromium is not installed");
      return use();
    },
    { auto: true },
  ],

  session: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const store = await openDatabase();
      await use({ store, actor: { kind: "command line" } });
      await store.close();
    },
    { scope: "worker" },
  ],

  company: async ({ session }, use) => use(await newCompany(session)),

  /** Any spec fails on a script's error, on a breach of the content security policy, and on a request that leaves this machine. */
  page: async ({ page }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    await page.exposeFunction("reportViolation", (text) => faults.push(text));
    await page.addInitScript(() =>
      addEventListener("securitypolicyviolation", (event) =>
        window.reportViolation(`${event.violatedDirective} blocked ${event.blockedURI} in ${event.sourceFile}`),
      ),
    );
    page.on("request", (request) => {
      if (!/^(data:|blob:|https?:\/\/(127\.0\.0\.1|localhost):)/.test(request.url())) faults.push(request.url());
    });
    await use(page);
    expect(faults).toEqual([]);
  },
});

/** Picks a format from the Download menu within `scope`, and gives the file's name and text. */
export async function download(page, format, scope = page) {
  await scope.locator("summary", { hasText: "Download" }).click();
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    scope.getByRole("link", { name: format, exact: true }).click(),
  ]);
  return { name: file.suggestedFilename(), text: await text(await file.createReadStream()) };
}

/** The value that `Facts` or `Figures` shows under this name. */
export function fact(scope, name) {
  return scope
    .locator("dt")
    .filter({ hasText: new RegExp(`^\\W?${name}$`) })
    .locator("+ dd");
}
