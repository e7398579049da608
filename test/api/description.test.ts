import { globSync } from "node:fs";
import { join } from "node:path";
import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { inputSchema, pathKeys, takesJson } from "../../app/api/_http/endpoint.ts";
import { ENDPOINTS } from "../../app/api/_http/endpoints/index.ts";
import { matchPath } from "../../app/api/_http/match.ts";
import { ROOT } from "../support/cli.ts";
import { runnerFor, useSession } from "../support/store.ts";
import { apiFor } from "./support.ts";

const session = useSession();
const { call } = apiFor(session);

/** Why a verb has no route. */
const UNROUTED = {
  "account.set_password": "It is for a person who is signed in, and a token has no password.",
  "metrics.scrape": "It is served at /api/metrics, as text.",
  "record.list": "record.search without a filter gives the same.",
  "user.add_first": "It needs no sign-in, and every route does.",
  "user.first_code": "Only the process that starts the server may learn the code.",
};

test("every verb has a route or a reason for having none", async () => {
  const modules = await Promise.all(globSync(join(ROOT, "lib/ops/**/*.ts")).map((file) => import(file)));
  const verbs = new Set(modules.flatMap(Object.values).filter((value) => typeof value === "function" && value.spec));
  for (const { verb } of ENDPOINTS) verbs.delete(verb);
  expect([...verbs].map(({ spec }) => spec.name).sort()).toEqual(Object.keys(UNROUTED));
});

test("every route can be reached, can carry its verb's input, and changes nothing by GET", () => {
  for (const endpoint of ENDPOINTS) {
    const { method, path, verb, raw } = endpoint;
    const { properties } = inputSchema(endpoint);
    const reached = matchPath(ENDPOINTS, path.replace(/\{\w+\}/g, "1")).filter(
      (match) => match.endpoint.method === method,
    );
    expect(
      reached.map((match) => match.endpoint),
      path,
    ).toEqual([endpoint]);
    expect(["company", ...Object.keys(properties)], path).toEqual(expect.arrayContaining(pathKeys(endpoint)));
    expect(method === "GET" && verb.spec.changes, path).toBe(false);
    const inQuery = Object.entries(takesJson(endpoint) ? {} : properties).filter(([key]) => key !== raw?.into);
    for (const [key, field] of inQuery)
      expect(["string", "integer", "boolean"], `${path} ${key}`).toContain((field.items ?? field).type);
  }
});

test("the description is valid OpenAPI 3.1", async () => {
  const { body: document } = await call("GET", "/openapi.json");
  const validator = new Validator();
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
  expect(validator.version).toBe("3.1");
  const operations = Object.values(validator.resolveRefs().paths).flatMap(Object.values);
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(ENDPOINTS.length);

  // The specification's own schema does not look inside the schemas.
  const ajv = new Ajv2020({ strict: false, validateFormats: false });
  for (const { parameters, requestBody, responses } of operations) {
    const contents = [requestBody, ...Object.values(responses)].flatMap((part) => Object.values(part?.content ?? {}));
    for (const { schema } of [...parameters, ...contents])
      expect(ajv.validateSchema(schema), ajv.errorsText()).toBe(true);
  }
  expect(document.paths["/api/v1/companies/{company}/pipelines/{pipeline}/push"].post.parameters).toMatchObject([
    { name: "company", in: "path" },
    { name: "pipeline", in: "path" },
    { name: "Idempotency-Key", in: "header", required: false },
    { name: "wait_ms", in: "query", schema: { type: "integer" } },
  ]);
});

test("each described result is what the API really gives, and nothing more", async () => {
  const unchecked = new Set(ENDPOINTS.filter(({ result }) => result));
  async function check(method, address, ...rest) {
    const { endpoint } = matchPath(ENDPOINTS, address.split("?")[0]).find((match) => match.endpoint.method === method);
    const { status, body } = await call(method, address, ...rest);
    expect(status, `${address}: ${body.detail}`).toBe(endpoint.status ?? 200);
    // Parsing drops the keys that the schema does not know.
    expect(endpoint.result.parse(body), address).toEqual(body);
    unchecked.delete(endpoint);
    return body;
  }
  const [company, lots, files] = ["", "/pipelines/lots", "/pipelines/files"].map((below) => `/companies/acme${below}`);
  await check("POST", "/companies", { slug: "acme" });
  await check("PATCH", company, { name: "Acme" });
  const contract = { version: "v1", record_id_paths: ["/id"], required_paths: ["/id"] };
  for (const [name, driver] of Object.entries({ lots: { kind: "push" }, files: { kind: "file", upload: "a.csv" } }))
    await check("POST", `${company}/pipelines`, { document: { name, driver, ...contract }, approve: true });
  await check("POST", `${lots}/push`, { id: "a" });
  const lines = Buffer.from('\xef\xbb\xbf{"id":"a","qty":1}\n{}\nbroken\n\xff\n', "latin1");
  await check("POST", `${lots}/push`, lines, { "content-type": "application/x-ndjson" });

  const { items: letters } = await check("GET", `${lots}/dead-letters`);
  expect(letters.map(({ payload }) => payload.kind)).toEqual(["Json", "Text", "Binary"]);
  await check("POST", `${company}/dead-letters/${letters[0].id}/fix`, { text: '{"id":"b"}' });
  await check("GET", `${company}/dead-letters/${letters[0].id}`);
  await check("POST", `${lots}/dead-letters/replay`);
  await check("POST", `${company}/runs/${(await check("POST", `${files}/runs`)).id}/cancel`);
  const upload = await check("POST", `${files}/upload?filename=a.csv`, "id,qty\n1,2\n", { "content-type": "text/csv" });
  await runnerFor(session);
  await expect
    .poll(() => check("GET", `${company}/runs/${upload.id}`), { timeout: 30_000 })
    .toMatchObject({ status: "succeeded", counts: { new: 1 } });

  await check("POST", `${files}/pause`);
  await check("PUT", `${files}/schedule`, { schedule: { cron: "0 6 1 1 *" } });
  await check("POST", `${files}/resume`);
  const lists = ["health", "pipelines", "runs"].map((list) => `${company}/${list}`);
  const records = [`${files}/records`, `${lots}/records?q=a`, `${lots}/records/a?limit=1`, `${lots}/record?id=a`];
  for (const address of ["/companies", company, lots, ...lists, ...records]) await check("GET", address);
  expect([...unchecked].map(({ method, path }) => `${method} ${path}`)).toEqual([]);
});
