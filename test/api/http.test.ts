import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ENDPOINTS } from "../../app/api/_http/endpoints/index.ts";
import { problemResult } from "../../app/api/_http/results.ts";
import { WRITER_LOCK } from "../../lib/store/runs/reap.ts";
import { LEAST_ROLE } from "../access/verb-table.ts";
import { newCompany, useSession } from "../support/store.ts";
import { apiFor, pathOf, pushPipeline, withToken } from "./support.ts";

const session = useSession();
const { send, call } = apiFor(session);

describe("values", () => {
  test("a payload keeps its digits, key order and key names, there and back", async () => {
    const lots = await pushPipeline(session);
    const record =
      '{"id":9007199254740993,"10":1.10,"camelCase":1e400,"trusted":"\\ud800\\u0000","kind":"Text","text":""}';
    expect((await call("POST", `${pathOf(lots)}/push`, record)).body.counts.new).toBe(1);
    for (const below of ["/records", "/records/9007199254740993"])
      expect((await call("GET", pathOf(lots) + below)).text).toContain(`"payload":{"kind":"Json","data":${record}}`);
  });

  test("a long number in an interface's schema keeps its digits, and elsewhere is refused", async () => {
    const pipelines = `/companies/${await newCompany(session)}/pipelines`;
    const schema = '{"properties":{"lotId":{"maximum":9007199254740993}}}';
    const document = `{"name":"lots","version":"v1","driver":{"kind":"push"},"schema":${schema}}`;
    expect((await call("POST", pipelines, `{"approve":true,"document":${document}}`)).text).toContain(document);
    const pushed = await call(
      "POST",
      `${pipelines}/lots/push`,
      '[{"lotId":9007199254740993},{"lotId":9007199254740994}]',
    );
    expect(pushed.body.counts).toMatchObject({ new: 1, rejected: 1 });
    const { body } = await call("PUT", `${pipelines}/lots/checkpoint`, '{"checkpoint":{"source":9007199254740993}}');
    expect(body.issues).toMatchObject([{ code: "NUMBER_INEXACT", path: "/checkpoint/source" }]);
  });

  test("a record is found whatever its id and its pipeline's name hold", async () => {
    const lots = await pushPipeline(session, {}, "50% 로트?#");
    const inPath = ["a/b", "a\\b", "%2F", "?x=1&y#z", " + ", "설비\n😀", "007", "export"];
    await lots.push(JSON.stringify([...inPath, ".", ".."].map((id) => ({ id }))));
    const idAt = async (below) => (await call("GET", pathOf(lots) + below)).body.latest.record_id;
    for (const id of inPath) expect(await idAt(`/records/${encodeURIComponent(id)}`)).toBe(id);
    for (const id of [...inPath, ".", ".."]) expect(await idAt(`/record?${new URLSearchParams({ id })}`)).toBe(id);
  });

  test("a cursor pages through everything once, and the query is read by the verb's types", async () => {
    const lots = await pushPipeline(session, { required_paths: ["/id"] });
    await lots.push(JSON.stringify([1, 2, 3, 4, 5].flatMap((id) => [{ id, zip: `0${id}` }, { lost: id }])));
    const get = async (below) => (await call("GET", pathOf(lots) + below)).body;
    const pages = [await get("/records?limit=2")];
    while (pages.at(-1).next) pages.push(await get(`/records?limit=2&cursor=${pages.at(-1).next}`));
    expect(pages.map(({ items }) => items.map((item) => item.record_id))).toEqual([["5", "4"], ["3", "2"], ["1"]]);
    expect((await get("/records?field=zip&value=03")).items).toMatchObject([{ record_id: "3" }]);
    const [first, , third] = await lots.deadLetters();
    expect((await get(`/dead-letters?ids=${first.id}&ids=${third.id}`)).items).toHaveLength(2);
  });
});

describe("problems", () => {
  const FORM = { "content-type": "application/x-www-form-urlencoded" };

  test.each([
    ["an unknown path", ["GET", "/nothing"], 404, "PATH_NOT_FOUND"],
    ["an unknown record", ["GET", "/records/7"], 404, "RECORD_NOT_FOUND"],
    ["a wrong method", ["DELETE", "/push"], 405, "METHOD_NOT_ALLOWED"],
    ["a broken path", ["GET", "/records/%ff"], 400, "BAD_PATH"],
    ["a misspelt key", ["GET", "/records?limt=1"], 400, "VALIDATION_FAILED"],
    ["a key that every object has", ["GET", "/records?constructor=1"], 400, "VALIDATION_FAILED"],
    ["a number that is none", ["GET", "/records?limit=1x"], 400, "VALIDATION_FAILED"],
    ["a repeated key", ["GET", "/records?q=a&q=b"], 400, "VALIDATION_FAILED"],
    ["a body that names another company", ["POST", "/pause", { company: "other" }], 400, "VALIDATION_FAILED"],
    ["a filter in the wrong place", ["POST", "/dead-letters/replay?code=X"], 400, "VALIDATION_FAILED"],
    ["bad JSON", ["PUT", "/schedule", '{"schedule":'], 400, "BODY_INVALID"],
    ["JSON that is no object", ["PUT", "/schedule", "[]"], 400, "BODY_INVALID"],
    ["JSON that is not UTF-8", ["PUT", "/schedule", Buffer.from('{"a":"\xe9"}', "latin1")], 400, "BODY_INVALID"],
    ["a form", ["PUT", "/schedule", "a=1", FORM], 415, "MEDIA_TYPE_UNSUPPORTED"],
    ["a push of a form", ["POST", "/push", "a=1", FORM], 415, "MEDIA_TYPE_UNSUPPORTED"],
    ["a push in Brotli", ["POST", "/push", "{}", { "content-encoding": "br" }], 415, "MEDIA_TYPE_UNSUPPORTED"],
    ["a huge body", ["PUT", "/schedule", Buffer.alloc(41 * 2 ** 20)], 413, "REQUEST_TOO_LARGE"],
    ["a run of a push pipeline", ["POST", "/runs"], 409, "PUSH_ONLY"],
  ])("%s", async (_name, [method, below, ...rest], status, code) => {
    const reply = await call(method, pathOf(await pushPipeline(session)) + below, ...rest);
    expect([reply.status, reply.headers.get("content-type")]).toEqual([status, "application/problem+json"]);
    expect(problemResult.parse(reply.body)).toMatchObject({ status, code });
  });

  test("they say what would work: the key, the methods, and when to come back", async () => {
    const lots = await pushPipeline(session);
    expect((await call("GET", `${pathOf(lots)}/records?limt=1`)).body.issues).toEqual([
      { code: "UNKNOWN_KEY", path: "/limt", message: 'This key is not known. Did you mean "limit"?' },
    ]);
    expect((await call("PUT", pathOf(lots))).headers.get("allow")).toBe("GET, HEAD, DELETE");
    await session.store.sql.begin(async (sql) => {
      await sql`select pg_advisory_xact_lock(${WRITER_LOCK}, ${lots.id})`;
      const { status, headers } = await call("POST", `${pathOf(lots)}/push?wait_ms=0`, { id: 1 });
      expect([status, headers.get("retry-after")]).toEqual([429, "1"]);
    });
  });

  test("an unexpected error goes to the log, and not to the client", async () => {
    const { sql } = session.store;
    const log = vi.spyOn(console, "error").mockImplementation(() => {});
    await sql`alter table runners rename to gone`;
    onTestFinished(() => sql`alter table gone rename to runners`.then(() => log.mockRestore()));
    const { status, text } = await call("GET", "/runners");
    expect([status, text.includes("runners")]).toEqual([500, false]);
    expect(String(log.mock.calls)).toContain('"runners" does not exist');
  });

  test("every route refuses nobody, another company's token and too low a role, before it reads the body", async () => {
    const [company, other] = [await newCompany(session), await newCompany(session)];
    const BELOW = { operator: "viewer", admin: "operator", administrator: "admin" };
    for (const { method, path, verb } of ENDPOINTS) {
      const address = path.replace("{company}", company).replace(/\{\w+\}/g, "1");
      const statusFor = async (caller) =>
        (await apiFor(caller).send(method, address, method === "GET" ? undefined : "{")).status;
      const lower = BELOW[LEAST_ROLE[verb.spec.name]];
      expect(await statusFor({ ...session, actor: { kind: "nobody" } }), path).toBe(401);
      if (lower) expect(await statusFor(withToken(session, company, lower)), path).toBe(403);
      if (path.includes("{company}")) expect(await statusFor(withToken(session, other, "admin")), path).toBe(404);
    }
  });
});

describe("an export", () => {
  async function large(contract = {}) {
    const lots = await pushPipeline(session, contract);
    await lots.push(JSON.stringify(Array.from({ length: 20 }, (_, id) => ({ id, blob: "x".repeat(1_000_000) }))));
    return lots;
  }

  test("comes as a file in the format asked for", async () => {
    const lots = await pushPipeline(session);
    await lots.push('{"id":9007199254740993,"qty":1.10}');
    const response = await send("GET", `${pathOf(lots)}/export?format=csv`);
    expect(response.headers.get("content-disposition")).toMatch(/^attachment; filename="?lots.csv/);
    expect(await response.text()).toContain("9007199254740993,1.10");
  });

  test("reads no further once its client has gone", async () => {
    const lots = await large();
    let queries = 0;
    const sql = new Proxy(session.store.sql, {
      apply(target, self, parts) {
        if (String(parts[0]).includes("size_before")) queries++;
        return Reflect.apply(target, self, parts);
      },
    });
    const counted = apiFor({ ...session, store: { ...session.store, sql } });
    await (await counted.send("GET", `${pathOf(lots)}/export`)).body.cancel();
    const whenCut = queries;
    await (await counted.send("GET", `${pathOf(lots)}/export`)).arrayBuffer();
    expect(whenCut).toBeLessThan((queries - whenCut) / 2);
  });

  test.each([
    ["records", "/pipelines/lots/export", {}],
    ["dead letters", "/dead-letters/export", { required_paths: ["/none"] }],
  ])("of %s breaks off when the pipeline is deleted, and does not end as if whole", async (_name, below, contract) => {
    const lots = await large(contract);
    const response = await send("GET", `/companies/${lots.ref.company}${below}`);
    expect((await call("DELETE", `${pathOf(lots)}?confirm=lots`)).status).toBe(204);
    await expect(response.arrayBuffer()).rejects.toThrow("was deleted");
  });
});
