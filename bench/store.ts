import { join } from "node:path";
import { ID_PATHS, interfaceFor, type Row, record, writeJsonl } from "./data.ts";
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

interface Loads {
  load: Measure;
  reread: Measure;
  /** The share by which the re-read made the database larger. */
  growth: number;
}

export async function loadTwice(
  store: ScratchStore,
  { records }: Setting,
  input: string,
  idPaths: string[],
): Promise<Loads> {
  await store.add(interfaceFor("mes", { kind: "jsonl", input }, idPaths));
  const load = await store.run("mes");
  const size = await store.bytes();
  const reread = await store.run("mes");
  assertCount("New records", load.counts.new, records * 0.99);
  assertCount("Unchanged records", reread.counts.unchanged, records * 0.99);
  return { load, reread, growth: (await store.bytes()) / size - 1 };
}

/** One record in a hundred is changed, so that no batch is recognised whole. */
function editedRecord(index: number): Row {
  return index % 100 === 50 ? { ...record(index), qty: 0 } : record(index);
}

async function loadEdited(store: ScratchStore, { records }: Setting, input: string): Promise<Measure> {
  await store.add(interfaceFor("mes", { kind: "jsonl", input }));
  const run = await store.run("mes");
  assertCount("Changed records", run.counts.changed, records / 100);
  return run;
}

async function benchLoads(setting: Setting, kind: keyof typeof ID_PATHS, editedInput?: string): Promise<Result[]> {
  const input = await writeJsonl(join(setting.folder, "input.jsonl"), setting.records);
  const [rounds, edits, runs]: [Loads[], Measure[], Measure[]] = [[], [], []];
  for (let round = 0; round < setting.repeats; round++) {
    await using store = await scratchStore();
    rounds.push(await loadTwice(store, setting, input, ID_PATHS[kind]));
    runs.push(await copyReadyRows(store, join(setting.folder, "rows.copy")));
    if (editedInput) edits.push(await loadEdited(store, setting, editedInput));
  }
  const baseline = { name: "psql \\copy", runs };
  const note = `${(median(rounds.map(({ growth }) => growth)) * 100).toFixed(2)}% more disk`;
  return [
    { work: `First load into the store, ${kind} ids`, ours: rounds.map(({ load }) => load), baseline },
    { work: `Unchanged re-read, ${kind} ids`, ours: rounds.map(({ reread }) => reread), baseline, note },
    ...(editedInput ? [{ work: `Re-read with 1% changed, ${kind} ids`, ours: edits, baseline }] : []),
  ];
}

export async function benchStore(setting: Setting): Promise<Result[]> {
  const edited = await writeJsonl(join(setting.folder, "edited.jsonl"), setting.records, editedRecord);
  return benchLoads(setting, "two-part", edited);
}

export async function benchStoreIds(setting: Setting): Promise<Result[]> {
  return [...(await benchLoads(setting, "integer")), ...(await benchLoads(setting, "hash"))];
}
