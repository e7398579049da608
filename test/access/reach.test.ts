import { existsSync, mkdirSync, realpathSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { describe, expect, test, vi } from "vitest";
import { secretKeyFile } from "../../lib/base/secret-key.ts";
import { companyFolder, homeFolder } from "../../lib/base/settings.ts";
import { companyReach } from "../../lib/engine/reach/company-reach.ts";
import { getCompany } from "../../lib/ops/companies/get.ts";
import { inspectSource } from "../../lib/ops/drafts/inspect.ts";
import { previewPipeline } from "../../lib/ops/drafts/preview.ts";
import { addGrant, revokeGrant } from "../../lib/ops/grants/grants.ts";
import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { setCheckpoint } from "../../lib/ops/pipelines/checkpoint.ts";
import { exportProfile } from "../../lib/ops/profiles/export.ts";
import { importProfile } from "../../lib/ops/profiles/import.ts";
import { setSecret } from "../../lib/ops/secrets/set.ts";
import { addSink } from "../../lib/ops/sinks/add.ts";
import { folderWith, writeFiles } from "../support/folder.ts";
import { startApi } from "../support/http.ts";
import { newCompany, pipelineHandle } from "../support/store.ts";
import { useSharedSession } from "./support.ts";

const session = useSharedSession();
const ROW = '{"id":1}\n';
const ref = (name) => `\${${name}}`;

/** A company with a file of its own, one of its admins, and a folder that is not theirs. */
async function setUp() {
  const company = await newCompany(session);
  const own = companyFolder(company);
  mkdirSync(own, { recursive: true });
  writeFiles(own, { "own.jsonl": ROW });
  const admin = { store: session.store, actor: { kind: "token", name: "admin", company, role: "admin" } };
  const save = (by, driver, more = {}) =>
    addPipeline(by, {
      company,
      approve: true,
      document: { name: "lots", version: "v1", driver, record_id_paths: ["/id"], ...more },
    });
  const { id } = await getCompany(session, { company });
  return {
    company,
    own,
    admin,
    save,
    outside: realpathSync(folderWith({ "private.jsonl": ROW })),
    run: pipelineHandle(session, company, "lots").run,
    reach: () => companyReach(session.store.sql, id),
    grant: (kind, name) => addGrant(session, { company, kind, name }),
  };
}

const file = (input) => ({ kind: "jsonl", input });
const rest = (url, key) => ({
  kind: "rest",
  rest: { url, retry: { max_attempts: 1 }, headers: key && { "x-key": key } },
});
const READ_ONE = { status: "succeeded", counts: { read: 1 } };
const failure = (text) => ({
  status: "failed",
  counts: { read: 0 },
  error: { message: expect.stringContaining(text) },
});

describe("a company's admin", () => {
  test("reaches files in its folder and no other, after links, whether or not they exist", async () => {
    const { own, outside, reach } = await setUp();
    symlinkSync(outside, join(own, "door"));
    symlinkSync(join(outside, "not-yet"), join(own, "dangling"));
    const { file: open } = await reach();
    expect(await open("new/out.csv", "write")).toBe(join(realpathSync(own), "new/out.csv"));
    await expect(open(own, "write")).rejects.toMatchObject({ code: "PATH_REFUSED" });
    const paths = [
      join(outside, "private.jsonl"),
      secretKeyFile(),
      "../other/x",
      `${own}-2/x`,
      `${own}/door/private.jsonl`,
      `${own}/door/new/x`,
      `${own}/door/../x`,
      `${own}/dangling`,
      `${own}/missing/../door/private.jsonl`,
    ];
    for (const path of paths) await expect(open(path), path).rejects.toMatchObject({ code: "PATH_REFUSED" });
  });

  test("is told on saving which path or variable is out of reach, and can use it while it is granted", async () => {
    const { company, admin, outside, save, run, grant } = await setUp();
    vi.stubEnv("LOTS_FILE", "private");
    const driver = file(join(outside, `${ref("LOTS_FILE")}.jsonl`));
    const issues = [
      { code: "VARIABLE_REFUSED", path: "/driver/input" },
      { code: "PATH_REFUSED", path: "/driver/input" },
    ];
    await expect(save(admin, driver)).rejects.toMatchObject({ kind: "forbidden", issues });
    await grant("folder", `${outside}/`);
    await grant("variable", "LOTS_FILE");
    await save(admin, driver);
    expect(await run()).toMatchObject(READ_ONE);
    await revokeGrant(session, { company, kind: "folder", name: outside });
    expect(await run()).toMatchObject(failure("outside the company's folder"));
  });

  test("can read a granted file but not write it, and no grant opens Rootline's own things", async () => {
    const { outside, reach, grant } = await setUp();
    const path = join(outside, "private.jsonl");
    await grant("file", path);
    const { file: open } = await reach();
    expect(await open(path)).toBe(path);
    await expect(open(path, "write")).rejects.toMatchObject({ code: "PATH_REFUSED" });
    await grant("folder", join(homeFolder(), ".."));
    await expect((await reach()).file(secretKeyFile())).rejects.toMatchObject({ code: "PATH_REFUSED" });
    for (const [kind, name] of [
      ["file", secretKeyFile()],
      ["folder", "/"],
      ["folder", "drop"],
      ["variable", "DATABASE_URL"],
      ["variable", "ROOTLINE_SECRET_KEY"],
    ]) {
      await expect(grant(kind, name), name).rejects.toMatchObject({ issues: [{ code: "GRANT_INVALID" }] });
    }
  });

  test("gets neither content nor names from outside through a secret or a glob", async () => {
    const { company, admin, own, outside, save, run } = await setUp();
    await setSecret(admin, { company, name: "PATH", value: join(outside, "private.jsonl") });
    await save(admin, file(ref("secret:PATH")));
    expect(await run()).toMatchObject(failure("outside the company's folder"));
    const up = own
      .split("/")
      .slice(1)
      .map(() => "{..,x}")
      .join("/");
    for (const pattern of [`{${outside},x}/*`, `${up}${outside}/*`]) {
      await save(admin, file(`${own}/${pattern}`));
      const result = await run();
      expect(result.counts.read).toBe(0);
      expect(JSON.stringify(result)).not.toContain("private");
    }
    symlinkSync(join(outside, "private.jsonl"), join(own, "link.jsonl"));
    await save(admin, file("*.jsonl"));
    const result = await run();
    expect(result.counts.read).toBe(1);
    expect(JSON.stringify(result)).toContain("link.jsonl is outside");
  });

  test("gets no further by a preview, an inspection, a sink or an import", async () => {
    const { company, admin, outside, save } = await setUp();
    const { document } = await save(session, file(join(outside, "private.jsonl")));
    const { bundle } = await exportProfile(session, { company });
    await save(admin, file("own.jsonl"));
    const sink = { kind: "file", name: "copy", pipelines: ["lots"], path: join(outside, "copy.jsonl") };
    for (const [verb, input] of [
      [previewPipeline, { document }],
      [inspectSource, { document }],
      [addSink, { document: sink }],
      [importProfile, { bundle }],
    ]) {
      const refused = { issues: [{ code: "PATH_REFUSED" }] };
      await expect(verb(admin, { company, ...input }), verb.spec.name).rejects.toMatchObject(refused);
      await verb(session, { company, ...input });
    }
  });

  test("cannot make SQLite open or write another file", async () => {
    const { admin, own, outside, save, run } = await setUp();
    for (const folder of [own, outside])
      new DatabaseSync(join(folder, "a.db")).exec("create table t as select 1 as id");
    const sqlite = (query, connection = "a.db") => ({ kind: "db", db: { kind: "sqlite", connection, query } });
    await save(admin, sqlite("select * from t"));
    expect(await run()).toMatchObject(READ_ONE);
    for (const driver of [
      sqlite(`attach '${outside}/a.db' as other`),
      sqlite(`attach '${outside}/a.db' as other; select * from other.t`),
      sqlite(`vacuum into '${outside}/copy.db'`),
      sqlite("select * from t", `file:${outside}/a.db`),
    ]) {
      await save(admin, driver);
      expect(await run(), driver.db.query).toMatchObject({ status: "failed", counts: { read: 0 } });
    }
    expect(existsSync(join(outside, "copy.db"))).toBe(false);
  });

  test("cannot read Rootline's Postgres, which an administrator can", async () => {
    const { admin, save, run } = await setUp();
    const connection = new URL("postgres", session.store.url).href.replace("127.0.0.1", "localhost");
    const driver = { kind: "db", db: { kind: "postgres", connection, query: "select 1 as id" } };
    await save(admin, driver);
    expect(await run()).toMatchObject(failure("Rootline's own database"));
    await save(session, driver);
    expect(await run()).toMatchObject(READ_ONE);
  });

  test("cannot be redirected to the dashboard's port", async () => {
    const { admin, save, run } = await setUp();
    const dashboard = await startApi(() => ({ json: [{ id: 1 }] }));
    const api = await startApi(() => ({ status: 302, headers: { location: dashboard.url } }));
    vi.stubEnv("PORT", String(dashboard.port));
    await save(admin, rest(api.url));
    expect(await run()).toMatchObject(failure("Rootline's own dashboard"));
    expect([api.requests.length, dashboard.requests.length]).toEqual([1, 0]);
  });
});

describe("an administrator's pipeline", () => {
  test("reads an outside file, also under a contract that a company's admin changed, but no other file", async () => {
    const { admin, outside, save, run } = await setUp();
    const driver = file(join(outside, "private.jsonl"));
    await save(session, driver);
    await save(admin, driver, { version: "v2", required_paths: ["/id"] });
    expect(await run()).toMatchObject(READ_ONE);
    await expect(save(admin, file(join(outside, "*")))).rejects.toMatchObject({ code: "OUT_OF_REACH" });
    await save(admin, file("own.jsonl"));
    await expect(save(admin, driver)).rejects.toMatchObject({ code: "OUT_OF_REACH" });
  });

  test("cannot be made to send its variable elsewhere by an edit, a checkpoint, a secret or a file", async () => {
    const { company, admin, own, save, run } = await setUp();
    vi.stubEnv("PLANT_KEY", "the plant's key");
    const [plant, elsewhere] = [await startApi(() => ({ json: [{ id: 1 }] })), await startApi(() => ({ json: [] }))];
    await setSecret(session, { company, name: "URL", value: plant.url });
    await save(session, rest(ref("secret:URL"), ref("PLANT_KEY")));
    expect(await run()).toMatchObject(READ_ONE);
    expect(plant.requests[0].headers["x-key"]).toBe("the plant's key");

    await expect(save(admin, rest(elsewhere.url, ref("PLANT_KEY")))).rejects.toMatchObject({ code: "OUT_OF_REACH" });
    const incremental = { path: "/id", param: "callback" };
    await expect(
      save(admin, rest(ref("secret:URL"), ref("PLANT_KEY")), { version: "v2", incremental }),
    ).rejects.toMatchObject({ code: "OUT_OF_REACH" });
    const checkpoint = { source: { next: elsewhere.url } };
    await expect(setCheckpoint(admin, { company, pipeline: "lots", checkpoint })).rejects.toMatchObject({
      kind: "forbidden",
    });
    await setSecret(admin, { company, name: "URL", value: elsewhere.url });
    expect(await run()).toMatchObject(failure("the secret URL, which a member set"));
    await setSecret(session, { company, name: "URL", value: plant.url });
    expect(await run()).toMatchObject(READ_ONE);

    writeFiles(own, { "url.txt": elsewhere.url });
    await save(session, rest(ref("file:url.txt"), ref("PLANT_KEY")));
    expect(await run()).toMatchObject(failure("which members can change"));
    expect(elsewhere.requests).toEqual([]);
  });
});
