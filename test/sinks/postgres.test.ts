import { afterAll, beforeAll, expect, test } from "vitest";
import { deletePipeline } from "../../lib/ops/pipelines/delete.ts";
import { rewindSink } from "../../lib/ops/sinks/rewind.ts";
import { retrySetAside } from "../../lib/ops/sinks/set-aside.ts";
import { testSink } from "../../lib/ops/sinks/test.ts";
import { createEmptyDatabase } from "../support/postgres.ts";
import { numbered, sinkFor, useSinkSession } from "../support/sinks.ts";
import { filePipeline } from "../support/store.ts";
import { startProxy } from "../support/tcp-proxy.ts";

const session = useSinkSession();
let target: Awaited<ReturnType<typeof createEmptyDatabase>>;
beforeAll(async () => {
  target = await createEmptyDatabase();
});
afterAll(() => target.drop());

const rows = async (query) => [...(await target.sql.unsafe(query).values())];
const column = async (query) => (await rows(query)).flat();

function tableSink(lots, table, settings = {}) {
  return sinkFor(session, lots, { kind: "postgres", connection: target.url, table, ...settings });
}

test("a table of envelopes is created, and follows changes and deletions in one batch and across batches", async () => {
  const lots = await filePipeline(session, { detect_deletes: true });
  const odd = String.raw`{"id":"a\"\\{,}","n":12345678901234567890.10,"nul":"\u0000","half":"\ud800"}`;
  await lots.load(`${odd}\n{"id":2,"v":1}\n{"id":3}\n{"id":"NULL"}\n`);
  await lots.load(`${odd}\n{"id":2,"v":2}\n{"id":"NULL"}\n`);
  const sink = await tableSink(lots, 'Lots"; drop', { schema: "New Schema" });
  const table = '"New Schema"."Lots""; drop"';
  expect(await sink.deliver()).toMatchObject({ status: "caught_up", delivered: 6, lastError: null });
  expect(await column(`select record_id from ${table} order by seq`)).toEqual(['a"\\{,}', "NULL", "2"]);
  expect((await column(`select envelope::text from ${table} order by seq`))[0]).toContain(odd);

  await lots.load([{ id: 2, v: 3 }]);
  await sink.deliver();
  expect(await column(`select envelope #>> '{payload,data,v}' from ${table}`)).toEqual(["3"]);
});

test("mapped columns are cast without a guess, and a record that cannot be is set aside", async () => {
  const lots = await filePipeline(session);
  await lots.load([
    { id: 1, qty: "1.234,50", day: "31.12.2026", at: "2026-07-01 10:00", ok: "ja", tags: ["a"], password: "007" },
    { id: 2, day: "01/02/2026" },
    { id: 3, password: "a\0b" },
    { id: 4, at: "2026-07-01T10:00:00-03:00" },
    { id: "99999999999999999999" },
  ]);
  const columns = {
    id: { path: "/id", as: "integer" },
    qty: { path: "/qty", as: "decimal", locale: "de-DE" },
    day: { path: "/day", as: "date" },
    at: { path: "/at", as: "timestamp", timezone: "Europe/Berlin" },
    ok: { path: "/ok", as: "boolean" },
    tags: { path: "/tags", as: "json" },
    password: "/password",
  };
  const sink = await tableSink(lots, "mapped", { columns });
  expect(await sink.deliver()).toMatchObject({ status: "caught_up", delivered: 2, setAside: 3 });
  expect(
    await rows("select id, qty, day::text, (at at time zone 'UTC')::text, ok, tags, password from mapped order by id"),
  ).toEqual([
    [1, "1234.50", "2026-12-31", "2026-07-01 08:00:00", true, ["a"], "007"],
    [4, null, null, "2026-07-01 13:00:00", null, null, null],
  ]);
  expect((await sink.setAside()).map(({ error }) => error.message)).toEqual([
    expect.stringContaining("out of range"),
    expect.stringContaining("For the column password"),
    expect.stringContaining('For the column day, "01/02/2026"'),
  ]);

  await sink.edit({ columns: { ...columns, day: { path: "/day", as: "date", locale: "en-GB" }, added: "/id" } });
  await sink.call(retrySetAside);
  expect(await sink.deliver()).toMatchObject({ setAside: 2 });
  expect(await rows("select day::text, added from mapped where id = 2")).toEqual([["2026-02-01", "2"]]);
});

test("a timestamp without a zone is not read in the server's", async () => {
  const lots = await filePipeline(session);
  await lots.load([{ id: 1, at: "2026-07-01 10:00" }]);
  const sink = await tableSink(lots, "zoneless", { columns: { at: { path: "/at", as: "timestamp" } } });
  await sink.deliver();
  expect((await sink.setAside())[0].error.message).toContain("Give the column a timezone");
});

test("an older version never replaces a row, but a new pipeline of the same name does", async () => {
  const lots = await filePipeline(session);
  await lots.load([{ id: 1, v: "old" }]);
  await lots.load([{ id: 1, v: "new" }]);
  const sink = await tableSink(lots, "guarded", { columns: { v: "/v" }, batch_size: 1 });
  await sink.deliver();
  await rows("create table writes (v text)");
  await rows(`create function note() returns trigger language plpgsql as 'begin insert into writes values (new.v); return null; end';
    create trigger note after update on guarded for each row execute function note()`);
  await sink.call(rewindSink);
  await sink.deliver();
  expect(await column("select v from writes")).toEqual(["new"]);

  await deletePipeline(session, { ...lots.ref, confirm: "lots" });
  await (await filePipeline(session, {}, { company: lots.ref.company })).load([{ id: 1, v: "again" }]);
  await sink.deliver();
  expect(await rows("select seq, v from guarded")).toEqual([[1, "again"]]);
});

test("someone else's table is left alone, and a wrong login is named without its password", async () => {
  await rows("create table theirs (id int)");
  const lots = await filePipeline(session);
  await lots.load(numbered(1));
  const sink = await tableSink(lots, "theirs");
  expect(await sink.deliver()).toMatchObject({ status: "failing", lastError: { code: "SINK_TABLE_FOREIGN" } });

  await sink.edit({ connection: Object.assign(new URL(target.url), { password: "not-the-password" }).href });
  await expect(sink.call(testSink)).rejects.toMatchObject({ code: "DB_LOGIN_FAILED" });
  expect(JSON.stringify(await sink.deliver())).not.toContain("not-the-password");
});

test("rows are pruned by count, and by age while nothing is delivered", async () => {
  const lots = await filePipeline(session);
  await lots.load(numbered(10));
  const sink = await tableSink(lots, "pruned", { prune: { max_count: 3, max_age: "1d" } });
  await sink.deliver();
  expect(await column("select seq from pruned order by seq")).toEqual([8, 9, 10]);

  await rows("update pruned set ingested_at = now() - interval '25 hours' where seq = 9");
  await session.store.sql`update sinks set tidy_at = tidy_at - interval '1 minute'`;
  await sink.deliver();
  expect(await column("select seq from pruned order by seq")).toEqual([8, 10]);
});

test("a backend that is ended in mid-statement, and then a dead network, lose nothing", async () => {
  const lots = await filePipeline(session);
  await lots.load(numbered(500));
  const proxy = await startProxy(Number(new URL(target.url).port));
  const connection = Object.assign(new URL(target.url), { port: proxy.port }).href;
  const sink = await tableSink(lots, "stopped", { connection, batch_size: 100 });
  await sink.call(testSink);
  await rows(`create function stop() returns trigger language plpgsql as 'begin perform pg_terminate_backend(pg_backend_pid()); return new; end';
    create trigger stop before insert on stopped for each row when (new.seq = 250) execute function stop()`);
  expect(await sink.deliver()).toMatchObject({ status: "failing", lag: 300, lastError: { code: "CONNECTION_LOST" } });
  await rows("drop trigger stop on stopped");

  proxy.stall();
  await sink.edit({ timeout_ms: 300 });
  expect(await sink.deliver()).toMatchObject({ status: "failing", lag: 300, lastError: { code: "TIMED_OUT" } });

  proxy.restore();
  await sink.edit({});
  expect(await sink.deliver()).toMatchObject({ status: "caught_up", setAside: 0 });
  expect(await column("select seq from stopped order by seq")).toEqual(numbered(500).map(({ id }) => id));
  await expect.poll(proxy.connections).toBe(0);
});
