import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { bytesEntry, readArchive, writeArchive } from "../../db/backup/archive.ts";
import { backUp } from "../../db/backup/back-up.ts";
import { restore } from "../../db/backup/restore.ts";
import { reachDatabase } from "../../db/open.ts";
import { ensureSecretKey, findSecretKey } from "../../lib/base/secret-key.ts";
import { rootline } from "../support/cli.ts";
import { folderWith, writeFiles } from "../support/folder.ts";
import { postgresId, useNewHome } from "../support/home.ts";
import { createDatabase, createEmptyDatabase } from "../support/postgres.ts";

const AWKWARD_JSON = '{"n": 12345678901234567890.10, "s": "a\\u0000\\ud800\\t\\\\N 한",\n"z":1E2}';
const FILES = { "companies/acme/data/ü x.db": randomBytes(100_000), "companies/acme/empty": "" };

async function dropLater(creating) {
  const database = await creating;
  onTestFinished(database.drop);
  return database;
}

async function filledStore(records = 100) {
  const home = useNewHome();
  ensureSecretKey();
  writeFiles(home, FILES);
  const { sql, url } = await dropLater(createDatabase());
  const input = join(home, "companies/acme/data/ü x.db");
  await sql`insert into companies (slug, name) values ('gone', 'Gone'), ('acme', ${"Ac\tme\n\\."})`;
  await sql`delete from companies where slug = 'gone'`;
  await sql`
    insert into pipelines (company_id, name, document, driver_kind)
    values (2, 'mes', ${JSON.stringify({ driver: { input }, other: `${home}-2/companies/x` })}::text::json, 'file')`;
  await sql`
    insert into record_versions (seq, batch_id, pipeline_id, size, change, record_id, payload)
    select n, 1, 1, 1, 'new', n || repeat('x', 200), ${AWKWARD_JSON}::text::json from generate_series(1, ${records}::int) n`;
  await sql`
    insert into dead_letters (pipeline_id, hash, status, kind, bytes, errors, code, path, seen_count, batch_id, head_seq)
    values (1, gen_random_uuid(), 'open', 'json', ${randomBytes(5000)}, '[]', 'X', '', 9007199254740993, 1, 1)`;
  return { home, sql, url };
}

/** Every row, sequence, constraint and index, as text. */
async function contents(sql) {
  const all = {};
  for (const { name } of await sql`select tablename as name from pg_tables where schemaname = 'public'`) {
    const row = name === "rootline_migrations" ? sql`level::text` : sql`t::text`;
    [all[name]] = await sql`select count(*), md5(string_agg(${row}, '' order by ${row})) from ${sql(name)} t`;
  }
  all.sequences = [...(await sql`select sequencename, last_value from pg_sequences order by 1`)];
  all.indexes = [...(await sql`select indexdef from pg_indexes where schemaname = 'public' order by 1`)];
  all.constraints = [
    ...(await sql`
      select conname, pg_get_constraintdef(oid) from pg_constraint where connamespace = 'public'::regnamespace order by 1, 2`),
  ];
  return all;
}

async function save(sql, options = {}) {
  const chunks = [];
  await backUp(sql, { write: async (bytes) => void chunks.push(bytes), warn: expect.unreachable, ...options });
  return Buffer.concat(chunks);
}

function load(sql, bytes, warn = expect.unreachable) {
  return restore(sql, Readable.from([bytes]), warn);
}

/** The backup with each entry replaced by what `change` gives for it. */
async function rewritten(bytes, change) {
  async function* entries() {
    for await (const { header, body } of readArchive(Readable.from([bytes]))) {
      if (header.type !== "file") continue;
      const [name, content] = change(header.name, await buffer(Readable.from(body)));
      yield bytesEntry(name, Buffer.from(content));
    }
  }
  const chunks = [];
  await writeArchive(entries(), async (chunk) => void chunks.push(chunk));
  return Buffer.concat(chunks);
}

test("the commands restore everything into an empty home, and point pipelines at their files there", async () => {
  const old = await filledStore(40_000);
  const file = join(folderWith(), "saved.tar.zst");
  const saved = await rootline(["backup", file], { env: { DATABASE_URL: old.url } });
  expect(saved).toMatchObject({ status: 0, stdout: `Saved 40,003 rows and 2 files in ${file}\n` });
  expect(saved.stderr).toContain(join(old.home, "secret.key"));
  expect(statSync(file).mode & 0o777).toBe(0o600);

  const home = useNewHome();
  const restored = await rootline(["restore", file, "--json"]);
  expect(JSON.parse(restored.stdout)).toMatchObject({ rows: 40_003, files: 2, secret_key_matches: false });
  expect(restored.stderr).toContain(`copy the old secret.key to ${join(home, "secret.key")}`);
  expect(postgresId(home)).toBeUndefined();

  const moved = { driver: { input: join(home, "companies/acme/data/ü x.db") }, other: `${old.home}-2/companies/x` };
  await old.sql`update pipelines set document = ${JSON.stringify(moved)}::text::json`;
  const { sql, close } = await reachDatabase();
  onTestFinished(close);
  expect(await contents(sql)).toEqual(await contents(old.sql));
  for (const [name, bytes] of Object.entries(FILES)) {
    expect(readFileSync(join(home, name)).equals(Buffer.from(bytes))).toBe(true);
  }
});

test("the key travels only on request, and is then installed", async () => {
  const { sql } = await filledStore();
  const key = findSecretKey();
  const plain = await save(sql);
  const withKey = await save(sql, { includeKey: true });
  await rewritten(plain, (name, content) => {
    expect(content.includes(key)).toBe(false);
    return [name, content];
  });
  useNewHome();
  ensureSecretKey();
  expect(await load((await dropLater(createDatabase())).sql, withKey)).toMatchObject({ hasItsKey: true });
  expect(findSecretKey()).toBe(key);
});

test("a backup holds one moment, whatever is committed while it is written", async () => {
  const { sql } = await filledStore(60_000);
  const chunks = [];
  await sql`update record_versions set record_id = gen_random_uuid()::text || gen_random_uuid() || record_id`;
  async function write(bytes) {
    if (chunks.push(bytes) === 1) await sql`insert into runners (id, host) values (gen_random_uuid(), 'late')`;
  }
  await backUp(sql, { write, warn: expect.unreachable });
  useNewHome();
  const target = await dropLater(createEmptyDatabase());
  expect(await load(target.sql, Buffer.concat(chunks))).toMatchObject({ rows: 60_003 });
  expect(await target.sql`select from runners`).toHaveLength(0);
});

test("a table that a later migration adds is saved, and one that is not Rootline's does not stop a restore", async () => {
  const { sql } = await filledStore();
  const target = await dropLater(createDatabase());
  for (const store of [sql, target.sql]) {
    await store`
      create table "a Later" (id serial primary key, "userId" integer references companies, parent integer references "a Later",
        twice integer generated always as (id * 2) stored)`;
  }
  await sql`insert into "a Later" ("userId", parent) values (2, 2), (2, null)`;
  await sql`create table guest as select 1 as id`;
  const bytes = await save(sql);
  useNewHome();
  const warnings = [];
  await load(target.sql, bytes, (text) => warnings.push(text));
  expect(warnings).toEqual([expect.stringContaining("guest")]);
  expect(await target.sql`insert into "a Later" default values returning id`).toEqual([{ id: 3 }]);
  expect(await target.sql`select twice from "a Later" order by id`).toEqual([{ twice: 2 }, { twice: 4 }, { twice: 6 }]);
});

test("a link in a company's folder is left out with a warning", async () => {
  const { home, sql } = await filledStore();
  symlinkSync(join(home, "secret.key"), join(home, "companies/acme/link"));
  const warnings = [];
  const totals = await backUp(sql, { write: async () => {}, warn: (text) => warnings.push(text) });
  expect(totals.files).toBe(2);
  expect(warnings).toEqual([expect.stringContaining("acme/link")]);
});

test("a failed write ends the backup with its own error", async () => {
  const { sql } = await filledStore(60_000);
  await expect(save(sql, { write: () => Promise.reject(new Error("disk full")) })).rejects.toThrow("disk full");
  expect(await sql`select from companies`).toHaveLength(1);
});

test("a restore refuses a store or a home that is in use", async () => {
  const { sql } = await filledStore();
  const bytes = await save(sql);
  await expect(load((await dropLater(createEmptyDatabase())).sql, bytes)).rejects.toThrow("already holds files");
  useNewHome();
  const before = await contents(sql);
  await expect(load(sql, bytes)).rejects.toThrow("already holds rows");
  expect(await contents(sql)).toEqual(before);
});

test("a damaged or newer backup is refused, and leaves nothing behind", async () => {
  const bytes = await save((await filledStore(5000)).sql);
  const flipped = Buffer.from(bytes);
  flipped[bytes.length - 20_000] ^= 1;
  const inManifest = (patch) =>
    rewritten(bytes, (name, content) => [
      name,
      name === "manifest.json" ? JSON.stringify({ ...JSON.parse(content), ...patch }) : content,
    ]);
  const cases = [
    [Buffer.alloc(0), "BACKUP_DAMAGED"],
    [Buffer.from("id,name\n1,a\n"), "BACKUP_DAMAGED"],
    [bytes.subarray(0, 3000), "BACKUP_DAMAGED"],
    [bytes.subarray(0, bytes.length - 30_000), "BACKUP_DAMAGED"],
    [flipped, "BACKUP_DAMAGED"],
    [await rewritten(bytes, (name, content) => [name, name.includes("dead_letters") ? "" : content]), "BACKUP_DAMAGED"],
    [await rewritten(bytes, (name, content) => [name.replace("acme/empty", "../../out"), content]), "BACKUP_DAMAGED"],
    [await inManifest({ format: 2 }), "BACKUP_TOO_NEW"],
    [await inManifest({ migration_level: 9999 }), "STORE_TOO_NEW"],
  ];
  const home = useNewHome();
  const { sql } = await dropLater(createEmptyDatabase());
  for (const [index, [input, code]] of cases.entries()) {
    await expect(load(sql, input), `case ${index}`).rejects.toMatchObject({ code });
    expect(await sql`select from pg_tables where schemaname = 'public'`).toHaveLength(0);
    expect(existsSync(home) ? readdirSync(home) : []).toEqual([]);
  }
});

test("a sink that writes into a company's folder follows it to the new home", async () => {
  const { home, sql } = await filledStore();
  const inFolder = (base) => ({ path: join(base, "companies/acme/out") });
  await sql`
    insert into sinks (company_id, name, document, route, trusted)
    values (2, 'archive', ${JSON.stringify(inFolder(home))}::text::json, '{}', false)`;
  const bytes = await save(sql);
  const newHome = useNewHome();
  const target = await dropLater(createEmptyDatabase());
  await load(target.sql, bytes);
  expect(await target.sql`select document from sinks`).toEqual([{ document: inFolder(newHome) }]);
});
