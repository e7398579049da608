import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { onlyRow } from "../lib/store/values.ts";
import { interfaceFor, writeCsv } from "./data.ts";
import { assertCount, type Measure, measure, type Result, type Setting } from "./measure.ts";
import { type ScratchDatabase, scratchDatabase, scratchStore } from "./scratch-store.ts";
import { psql } from "./store.ts";

const TABLE = `create table defects (
  defect_id text, lot_id text, serial bigint, line text, product text, result text, measured_mm numeric, qty integer,
  found_at timestamptz, note text, primary key (defect_id, lot_id))`;

/** pgloader fills a plain table that has the record's id as its key. It keeps no history and checks no contract. */
async function pgloader(
  { folder, records }: Setting,
  script: (target: ScratchDatabase) => Promise<string>,
): Promise<Measure> {
  await using target = await scratchDatabase();
  const file = join(folder, "baseline.load");
  await writeFile(file, await script(target));
  await target.sql`checkpoint`;
  // Its default heap of 1 GiB runs out on the table.
  const run = await measure("pgloader", [
    "--dynamic-space-size",
    "4096",
    "--root-dir",
    join(folder, "pgloader"),
    "--on-error-stop",
    file,
  ]);
  assertCount("Rows that pgloader loaded", onlyRow(await target.sql`select count(*) from defects`).count, records);
  return run;
}

async function compare(
  setting: Setting,
  work: string,
  driver: object,
  script: (target: ScratchDatabase) => Promise<string>,
): Promise<Result> {
  const [ours, runs]: [Measure[], Measure[]] = [[], []];
  for (let round = 0; round < setting.repeats; round++) {
    runs.push(await pgloader(setting, script));
    await using store = await scratchStore();
    await store.add(interfaceFor("mes", driver));
    const load = await store.run("mes");
    assertCount("New records", load.counts.new, setting.records * 0.99);
    ours.push(load);
  }
  return { work, ours, baseline: { name: "pgloader", runs } };
}

export async function benchAgainstPgloader(setting: Setting): Promise<Result[]> {
  const input = await writeCsv(join(setting.folder, "input.csv"), setting.records);
  const csv = await compare(setting, "CSV into the store", { kind: "file", input }, async ({ sql, url }) => {
    await sql.unsafe(TABLE);
    return `load csv from '${input}' into ${url} target table defects with skip header = 1, fields terminated by ',';`;
  });

  await using source = await scratchDatabase();
  await source.sql.unsafe(TABLE);
  await psql(source, `\\copy defects from '${input}' csv header`);
  await source.sql`vacuum analyze defects`;
  const driver = { kind: "db", db: { kind: "postgres", connection: source.url, query: "select * from defects" } };
  const table = await compare(
    setting,
    "A Postgres table into the store",
    driver,
    async ({ url }) => `load database from ${source.url} into ${url};`,
  );
  return [csv, table];
}
