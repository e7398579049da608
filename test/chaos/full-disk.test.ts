import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { connect } from "../../db/connect.ts";
import { migrate } from "../../db/migrate.ts";
import { BATCH_ITEMS } from "../../lib/sources/source.ts";
import { project } from "../filemode/support.ts";
import { jsonl } from "../support/folder.ts";
import { mountSmallDisk } from "../support/small-disk.ts";
import { filePipeline, useSession } from "../support/store.ts";
import { startPostgres } from "./postgres.ts";

const session = useSession();
const NO_MOUNT = "this user may not mount a tmpfs";
const records = Array.from({ length: BATCH_ITEMS * 2 }, (_, id) => ({ id, note: "x".repeat(100) }));

/** `fill` is called after the first batch, and `free` after the run that met a full disk. */
async function expectToGoOn(lots, { fill, free }) {
  lots.write(records);
  const failed = await lots.run({ onProgress: fill });
  expect(failed).toMatchObject({ status: "failed", error: { code: "STORE_DISK_FULL" }, counts: { new: BATCH_ITEMS } });
  await free();
  expect(await lots.run()).toMatchObject({ status: "succeeded", counts: { read: BATCH_ITEMS, new: BATCH_ITEMS } });
  expect(await lots.payloads()).toEqual(records.map((record) => JSON.stringify(record)));
}

test("when Postgres's disk fills, the run says so, and the next goes on from its last batch", async ({ skip }) => {
  const disk = mountSmallDisk(160) ?? skip(NO_MOUNT);
  const database = await startPostgres(join(disk.folder, "postgres"));
  onTestFinished(() => database.stop("SIGQUIT"));
  const sql = connect(database.url);
  onTestFinished(() => sql.end({ timeout: 0 }));
  await migrate(sql);
  const lots = await filePipeline({ ...session, store: { sql, url: database.url } });
  // A new WAL file is made now. Postgres shuts down when it has no room for one.
  await sql`select pg_switch_wal()`;
  await sql`checkpoint`;
  await expectToGoOn(lots, { fill: () => disk.fill(200 * 1024), free: disk.free });
});

test("so it does when Postgres only reports a full disk, which needs no mount", async () => {
  const { sql } = session.store;
  await sql.unsafe(`
    create function no_room() returns trigger language plpgsql as $$begin raise disk_full; end$$;
    create trigger no_room before insert on record_versions for each row when (new.seq = ${BATCH_ITEMS + 9})
      execute function no_room()`);
  await expectToGoOn(await filePipeline(session), { free: () => sql`drop function no_room cascade` });
});

// test/filemode/run.test.ts does the like on /dev/full, which needs no mount.
test("when an output's disk fills, the old output stays whole and nothing is left behind", async ({ skip }) => {
  const disk = mountSmallDisk(32) ?? skip(NO_MOUNT);
  const { run } = project({ "in.jsonl": jsonl(records) });
  const output = join(disk.folder, "out.jsonl");
  writeFileSync(output, "old\n");
  disk.fill(200 * 1024);
  await expect(run({ output })).rejects.toThrow(`Cannot write ${output}: the disk is full`);
  expect(readFileSync(output, "utf8")).toBe("old\n");
  expect(readdirSync(disk.folder).sort()).toEqual(["ballast", "out.jsonl"]);
  disk.free();
  expect(await run({ output })).toMatchObject({ read: records.length });
});
