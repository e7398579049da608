// Times the dashboard's pages over a large store:
//   npm run bench:pages -- [--records 5000000] [--dead-letters 100000] [--runs 10000] [--samples 40]

import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmod, mkdtempDisposable } from "node:fs/promises";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { parseArgs } from "node:util";
import { ROOTLINE } from "./measure.ts";
import { fillStore, type Sizes } from "./pages-store.ts";
import { scratchStore } from "./scratch-store.ts";

interface Probe {
  name: string;
  path: string;
  /** Text that the page must show, so that an error page cannot pass for a quick one. */
  shows: RegExp;
  limitMs: number;
}

const PAGE_LIMIT_MS = 200;
const SEARCH_LIMIT_MS = 2000;
const WARM_UPS = 3;

function probesFor({ records, deadLetters, runs }: Sizes): Probe[] {
  const page = (name: string, path: string, shows: RegExp): Probe => ({ name, path, shows, limitMs: PAGE_LIMIT_MS });
  const list = "/c/bench/pipelines/lots/records";
  const letters = "/c/bench/dead-letters";
  const search = (name: string, query: string, shows: RegExp): Probe => ({
    name,
    path: `${list}?${query}`,
    shows,
    limitMs: SEARCH_LIMIT_MS,
  });
  return [
    page("Companies", "/", /bench/),
    page("Overview", "/c/bench?range=30d", /other-9/),
    page("Pipeline", "/c/bench/pipelines/lots", /Recent runs/),
    page("Runs", "/c/bench/runs", /Next page/),
    page("Runs, none matching", "/c/bench/runs?status=failed", /No run matches/),
    page("A run", `/c/bench/runs/${runs}`, /Unchanged/),
    page("Records", list, new RegExp(`L-${records}`)),
    page("Records, last page", `${list}?cursor=40`, /L-39/),
    page("Records new in a run", `${list}?run=1&change=new`, new RegExp(`L-${records}`)),
    page("Records unchanged in a run", `${list}?run=${runs}&change=unchanged`, new RegExp(`L-${records}`)),
    page("A record", `${list}/view?id=L-7`, /Runs that saw it/),
    page("Dead letters", letters, /Replay/),
    page("Dead letters, one group", `${letters}?pipeline=lots&code=MISSING_REQUIRED_PATH&path=/qty`, /Replay/),
    page("Dead letters, last page", `${letters}?cursor=${deadLetters - 10}`, new RegExp(`B-${deadLetters}`)),
    page("Dead letters of a run", `${letters}?pipeline=lots&run=1&status=all`, /B-1/),
    page("A dead letter", `${letters}/${deadLetters}`, /Your fix/),
    page("Merges", "/c/bench/merges", /Merges/),
    search("Search, common text", "q=münchen", new RegExp(`L-${records}`)),
    search("Search, the oldest id", "q=L-1", /record has the id/),
    search("Search, absent text", "q=nowhere", /Still looking|No record matches/),
    search("Filter, absent value", "field=line&op=empty", /Still looking|No record matches/),
  ];
}

/** From the request to the page's last byte, over loopback. */
async function measure(url: string, { name, path, shows, limitMs }: Probe, samples: number): Promise<boolean> {
  const times: number[] = [];
  let html = "";
  for (let round = -WARM_UPS; round < samples; round++) {
    const began = performance.now();
    const response = await fetch(url + path);
    html = await response.text();
    if (round >= 0) times.push(performance.now() - began);
    if (!response.ok || !shows.test(html)) throw new Error(`${path} gave ${response.status} without ${shows}.`);
  }
  times.sort((left, right) => left - right);
  const at = (share: number): number => Math.round(times[Math.ceil(share * samples) - 1] ?? Number.NaN);
  const searched = /aria-label="Searched" value="([^"]+)"/.exec(html)?.[1];
  const isWithin = at(0.95) < limitMs;
  const notes = [
    !isWithin && `over ${limitMs} ms`,
    searched && `still looking, ${Math.floor(Number(searched) * 100)}% searched`,
  ];
  console.log(`| ${name} | ${at(0.5)} | ${at(0.95)} | ${notes.filter(Boolean).join("; ")} |`);
  return isWithin;
}

async function startDashboard(databaseUrl: string): Promise<{ url: string } & AsyncDisposable> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  const env = { ...process.env, DATABASE_URL: databaseUrl, PORT: String(port) };
  const child = spawn(process.execPath, [ROOTLINE, "web"], { env, stdio: ["ignore", "pipe", "inherit"] });
  const closed = once(child, "close");
  for await (const line of createInterface(child.stdout)) {
    if (!line.includes(`localhost:${port}`)) continue;
    child.stdout.resume();
    return {
      url: `http://127.0.0.1:${port}`,
      async [Symbol.asyncDispose]() {
        child.kill();
        await closed;
      },
    };
  }
  throw new Error("The dashboard did not start. The cause is above.");
}

const { values } = parseArgs({
  options: {
    records: { type: "string", default: "5000000" },
    "dead-letters": { type: "string", default: "100000" },
    runs: { type: "string", default: "10000" },
    samples: { type: "string", default: "40" },
  },
});
const sizes = {
  records: Number(values.records),
  deadLetters: Number(values["dead-letters"]),
  runs: Number(values.runs),
};

await using home = await mkdtempDisposable(join(tmpdir(), "rootline-bench-"));
// Under root, the embedded server runs as another user.
await chmod(home.path, 0o711);
process.env.ROOTLINE_HOME = join(home.path, "home");
for (const name of ["DATABASE_URL", "ROOTLINE_HOST"]) delete process.env[name];
await using store = await scratchStore();
console.error(`Storing ${sizes.records} records, ${sizes.deadLetters} dead letters and ${sizes.runs} runs...`);
await fillStore(store.session, sizes);
await using dashboard = await startDashboard(store.url);

console.log("| Page | Median, ms | p95, ms | Note |\n| --- | --: | --: | --- |");
for (const probe of probesFor(sizes)) {
  if (!(await measure(dashboard.url, probe, Number(values.samples)))) process.exitCode = 1;
}
