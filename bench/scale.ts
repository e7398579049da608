import { join } from "node:path";
import { ID_PATHS, writeJsonl } from "./data.ts";
import { runOnce } from "./files.ts";
import { type Measure, peakMegabytes, type Result, type Setting } from "./measure.ts";
import { scratchStore } from "./scratch-store.ts";
import { loadTwice } from "./store.ts";

const WORKS = ["run, file to file", "First load", "Unchanged re-read"];

/** One measure for each of the works. */
async function measureAll(setting: Setting, input: string): Promise<Measure[]> {
  const run = await runOnce(setting, input, ID_PATHS["two-part"]);
  await using store = await scratchStore();
  const { load, reread } = await loadTwice(store, setting, input, ID_PATHS["two-part"]);
  return [run, load, reread];
}

/** Ten times the input, with the usual input as its baseline. */
export async function benchScale(small: Setting): Promise<Result[]> {
  const large = { ...small, records: small.records * 10 };
  const smallInput = await writeJsonl(join(small.folder, "small.jsonl"), small.records);
  const largeInput = await writeJsonl(join(large.folder, "large.jsonl"), large.records);
  const [smallRounds, largeRounds]: [Measure[][], Measure[][]] = [[], []];
  for (let round = 0; round < small.repeats; round++) {
    smallRounds.push(await measureAll(small, smallInput));
    largeRounds.push(await measureAll(large, largeInput));
  }
  return WORKS.map((work, index) => {
    const runs = smallRounds.flatMap((round) => round[index] ?? []);
    return {
      work: `${work}, ${large.records.toLocaleString("en")} records`,
      ours: largeRounds.flatMap((round) => round[index] ?? []),
      baseline: { name: "a tenth of it", runs },
      note: `${peakMegabytes(runs)} MB for a tenth`,
    };
  });
}
