import { join } from "node:path";
import { ID_PATHS, interfaceFor, writeJsonl } from "./data.ts";
import { assertCount, type Measure, measure, median, type Result, type Setting } from "./measure.ts";
import { type ScratchDatabase, type ScratchStore, scratchStore } from "./scratch-store.ts";

export function psql({ url }: ScratchDatabase, command: string): Promise<Measure> {
  return measure("psql", ["--no-psqlrc", "--set=ON_ERROR_STOP=1", url, "--command", command]);
}

/** The baseline: the very rows that a load made, copied into an empty table with the same indexes. */
async function copyReadyRows(store: ScratchStore, file: string): Promise<Measure> {
  await psql(store, `\\copy record_versions to '${file}'`);
  await store.sql`create table ready_rows (like record_versions including all)`;
  await store.sql`checkpoint`;
  return psql(store, `\\copy ready_rows from '${file}'`);
}

async function benchLoads({ folder, records, repeats }: Setting, kind: keyof typeof ID_PATHS): Promise<Result[]> {
  const input = await writeJsonl(join(folder, "input.jsonl"), records);
  const [loads, rereads, runs, growths]: [Measure[], Measure[], Measure[], number[]] = [[], [], [], []];
  for (let round = 0; round < repeats; round++) {
    await using store = await scratchStore();
    await store.add(interfaceFor("mes", { kind: "jsonl", input }, ID_PATHS[kind]));
    const load = await store.run("mes");
    const size = await store.bytes();
    const reread = await store.run("mes");
    growths.push((await store.bytes()) / size - 1);
    assertCount("New records", load.counts.new, records * 0.99);
    assertCount("Unchanged records", reread.counts.unchanged, records * 0.99);
    loads.push(load);
    rereads.push(reread);
    runs.push(await copyReadyRows(store, join(folder, "rows.copy")));
  }
  const baseline = { name: "psql \\copy", runs };
  return [
    { work: `First load into the store, ${kind} ids`, ours: loads, baseline },
    {
      work: `Unchanged re-read, ${kind} ids`,
      ours: rereads,
      baseline,
      note: `${(median(growths) * 100).toFixed(2)}% more disk`,
    },
  ];
}

export function benchStore(setting: Setting): Promise<Result[]> {
  return benchLoads(setting, "two-part");
}

export async function benchStoreIds(setting: Setting): Promise<Result[]> {
  return [...(await benchLoads(setting, "integer")), ...(await benchLoads(setting, "hash"))];
}
