// npm run bench -- [--records N] [--repeats N] [GROUP...]
import { mkdir, mkdtemp, rm } from "node:fs/promises";
import { cpus, tmpdir, totalmem } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { benchMerge, benchRun, benchRunIds } from "./files.ts";
import { benchJoin } from "./join.ts";
import { type Measure, median, peakMegabytes, type Result, type Setting } from "./measure.ts";
import { benchAgainstPgloader } from "./pgloader.ts";
import { benchButton, benchSchedules } from "./runner.ts";
import { benchScale } from "./scale.ts";
import { benchStore, benchStoreIds } from "./store.ts";

const GROUPS: Record<string, (setting: Setting) => Promise<Result[]>> = {
  run: benchRun,
  merge: benchMerge,
  store: benchStore,
  pgloader: benchAgainstPgloader,
  join: benchJoin,
  button: benchButton,
  schedules: benchSchedules,
  "run-ids": benchRunIds,
  "store-ids": benchStoreIds,
  scale: benchScale,
};

function medianSeconds(runs: Measure[]): number {
  return median(runs.map(({ seconds }) => seconds));
}

function tableRow({ work, ours, baseline, note = "" }: Result): string {
  const seconds = medianSeconds(ours);
  const peak = peakMegabytes(ours);
  const base = baseline && medianSeconds(baseline.runs);
  const against = base ? [`${base.toFixed(2)} s, ${baseline.name}`, (seconds / base).toFixed(2)] : ["", ""];
  return `| ${[work, `${seconds.toFixed(2)} s`, ...against, peak ? `${peak} MB` : "", note].join(" | ")} |`;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { records: { type: "string", default: "1000000" }, repeats: { type: "string", default: "3" } },
});
const [records, repeats] = [Number(values.records), Number(values.repeats)];
if (!(records > 0 && records % 200 === 0 && repeats >= 1))
  throw new Error("--records must be a multiple of 200, and --repeats 1 or more.");
const groups = (positionals.length > 0 ? positionals : Object.keys(GROUPS)).map((name) => {
  const group = GROUPS[name];
  if (!group) throw new Error(`There is no group ${name}. Choose from: ${Object.keys(GROUPS).join(", ")}.`);
  return group;
});

const home = await mkdtemp(join(tmpdir(), "rootline-bench-"));
process.env.ROOTLINE_HOME = home;
delete process.env.DATABASE_URL;
console.log(
  `${cpus().length} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.versions.node}.`,
);
console.log(`${records.toLocaleString("en")} records, the median of ${repeats}.\n`);
console.log("| Work | Time | Baseline | Ratio | Peak memory | Note |\n|---|---|---|---|---|---|");
try {
  for (const group of groups) {
    const folder = join(home, "data");
    await mkdir(folder);
    for (const result of await group({ folder, records, repeats })) console.log(tableRow(result));
    await rm(folder, { recursive: true });
  }
} finally {
  await rm(home, { recursive: true, force: true });
}
