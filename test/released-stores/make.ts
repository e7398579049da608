// node test/released-stores/make.ts NAME
// Makes the small store that stands for a release's format. Never replace one that has been released.
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { backUp } from "../../db/backup/back-up.ts";
import { openDatabase } from "../../db/open.ts";
import { deliver } from "../../lib/engine/deliver/deliver.ts";
import { executeHere } from "../../lib/engine/store/execute-here.ts";
import { createCompany } from "../../lib/ops/companies/create.ts";
import { discardDeadLetter } from "../../lib/ops/dead-letters/discard.ts";
import { fixDeadLetter } from "../../lib/ops/dead-letters/fix.ts";
import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { runPipeline } from "../../lib/ops/pipelines/run.ts";
import { setSecret } from "../../lib/ops/secrets/set.ts";
import { addSink } from "../../lib/ops/sinks/add.ts";
import { addUser } from "../../lib/ops/users/add.ts";
import { leaseDueSinks } from "../../lib/store/sinks/lease.ts";
import { company, contentsOf, SECRET, USER } from "./contents.ts";

const home = mkdtempSync(join(tmpdir(), "rootline-"));
process.env.ROOTLINE_HOME = home;
const store = await openDatabase();
const session = { store, actor: { kind: "command line" }, executesRuns: true };
const { signal } = new AbortController();

async function execute(queued) {
  await queued;
  const [{ id }] = await store.sql`select id from runs where status = 'queued'`;
  await executeHere(store, id, { signal });
}

function upload(...lines) {
  const file = join(home, "lots.jsonl");
  writeFileSync(file, Buffer.concat(lines.flatMap((line) => [Buffer.from(line), Buffer.from("\n")])));
  execFileSync(process.execPath, [
    join(import.meta.dirname, "../../bin/rootline.js"),
    "pipeline",
    "upload",
    company,
    "lots",
    file,
  ]);
}

await createCompany(session, { slug: company, name: "Acme Größe" });
await setSecret(session, { company, ...SECRET });
const lots = {
  name: "lots",
  version: "v1",
  driver: { kind: "file", upload: "lots.jsonl" },
  record_id_paths: ["/id"],
  required_paths: ["/qty"],
  redact: { hash: ["/badge"] },
  detect_deletes: true,
};
await addPipeline(session, {
  company,
  document: lots,
  approve: true,
  schedule: { cron: "0 6 * * *", timezone: "Asia/Seoul" },
});
const awkward = '{"id":9007199254740993,"qty":"1.204,50","n":1.10,"s":"용접 \\u0000 \\ud83e","badge":"B-7"}';
upload('{"id":"a","qty":1}', '{"id":"gone","qty":2}', awkward);
upload(
  '{"id":"a","qty":3}',
  awkward,
  '{"id":"fixed"}',
  '{"id":"discarded"}',
  '{"id":"open"}',
  '{"id":"x","qty":"many"}',
);
await execute(fixDeadLetter(session, { company, id: 1, text: '{"id":"fixed","qty":4}' }));
await discardDeadLetter(session, { company, id: 2 });

const merge = { mode: "join", inputs: [{ pipeline: "lots", fields: { qty: { path: "/qty", as: "decimal" } } }] };
await addPipeline(session, {
  company,
  document: { name: "totals", version: "v1", driver: { kind: "merge", merge } },
  approve: true,
});
await execute(runPipeline(session, { company, pipeline: "totals" }));
await addSink(session, { company, document: { name: "archive", kind: "file", path: "archive.jsonl" } });
for (const lease of await leaseDueSinks(store.sql)) await deliver(store.sql, lease, { signal, lingerMs: 0 });
await addUser(session, USER);

const base = join(import.meta.dirname, "../fixtures/stores", process.argv[2]);
writeFileSync(`${base}.json`, `${JSON.stringify(await contentsOf(session), null, 1)}\n`, { flag: "wx" });
await backUp(store.sql, {
  write: async (bytes) => appendFileSync(`${base}.tar.zst`, bytes),
  warn: console.error,
  includeKey: true,
});
await store.close();
rmSync(home, { recursive: true });
