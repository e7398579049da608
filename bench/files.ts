import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { ID_PATHS, interfaceFor, writeJsonl } from "./data.ts";
import { assertCount, type Measure, measure, type Result, rootline, type Setting } from "./measure.ts";

/** An output that is not there yet, since freeing a large file would count towards the command that replaces it. */
async function freshOutput(folder: string, name: string): Promise<string> {
  await rm(join(folder, name), { force: true });
  return join(folder, name);
}

async function bareLoop(folder: string, inputs: string[]): Promise<Measure> {
  const output = await freshOutput(folder, "bare.jsonl");
  return measure(process.execPath, [join(import.meta.dirname, "bare-loop.ts"), output, ...inputs]);
}

export async function runOnce({ folder, records }: Setting, input: string, idPaths: string[]): Promise<Measure> {
  const [spec, allowlist] = [join(folder, "mes.json"), join(folder, "allowlist.json")];
  await writeFile(spec, JSON.stringify(interfaceFor("mes", { kind: "jsonl", input }, idPaths)));
  await writeFile(allowlist, JSON.stringify({ allowlist: [{ name: "mes", version: "v1" }] }));
  const run = await rootline([
    "run",
    "--interface",
    spec,
    "--contract-registry",
    allowlist,
    "--output",
    await freshOutput(folder, "out.jsonl"),
  ]);
  assertCount("Records written", /total records: (\d+)/.exec(run.stdout)?.[1], records * 0.99);
  return run;
}

function benchRunWith(kinds: (keyof typeof ID_PATHS)[]): (setting: Setting) => Promise<Result[]> {
  return async (setting) => {
    const input = await writeJsonl(join(setting.folder, "input.jsonl"), setting.records);
    const baseline = { name: "bare loop", runs: [] as Measure[] };
    const results = kinds.map((kind) => ({
      kind,
      work: `run, file to file, ${kind} ids`,
      ours: [] as Measure[],
      baseline,
    }));
    for (let round = 0; round < setting.repeats; round++) {
      baseline.runs.push(await bareLoop(setting.folder, [input]));
      for (const { kind, ours } of results) ours.push(await runOnce(setting, input, ID_PATHS[kind]));
    }
    return results;
  };
}

export const benchRun = benchRunWith(["two-part"]);
export const benchRunIds = benchRunWith(["integer", "hash"]);

export async function benchMerge(setting: Setting): Promise<Result[]> {
  const { folder, records, repeats } = setting;
  await runOnce(setting, await writeJsonl(join(folder, "input.jsonl"), records), ID_PATHS["two-part"]);
  const output = join(folder, "out.jsonl");
  const [ours, runs]: [Measure[], Measure[]] = [[], []];
  for (let round = 0; round < repeats; round++) {
    runs.push(await bareLoop(folder, [output, output]));
    const merged = await rootline([
      "merge",
      "--inputs",
      output,
      "--inputs",
      output,
      "--dedupe",
      "--output",
      await freshOutput(folder, "merged.jsonl"),
    ]);
    assertCount("Duplicates", /duplicates: (\d+)/.exec(merged.stdout)?.[1], records * 0.99);
    ours.push(merged);
  }
  return [{ work: "merge --dedupe of that output with itself", ours, baseline: { name: "bare loop", runs } }];
}
