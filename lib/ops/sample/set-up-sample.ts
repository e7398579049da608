import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join, parse } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { companyFolder } from "../../base/settings.ts";
import { readDocument } from "../../interface/document.ts";
import type { Schedule } from "../../interface/schedule.ts";
import { insertCompany } from "../../store/companies/companies.ts";
import { reachMilestone } from "../../store/installation/milestones.ts";
import { addPipeline } from "../pipelines/add.ts";
import type { Session } from "../session.ts";

const EXAMPLE = join(import.meta.dirname, "../../../examples/sample-factory");
const COMPANY = { slug: "sample", name: "Sample Gearworks", isSample: true };

/** Inputs come before the merges that read them. An interval schedule starts its first run at once. */
const PIPELINES: [file: string, schedule: Schedule | null][] = [
  ["mes.yaml", { every: "1h" }],
  ["qms.yaml", { every: "1h" }],
  ["machine-events.yaml", { every: "15m" }],
  ["shipments.yaml", { every: "1d" }],
  ["all-records.yaml", null],
  ["lots.yaml", null],
];

function script(name: string): Promise<string> {
  return readFile(join(EXAMPLE, `${name}.sql`), "utf8");
}

async function writeSources(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  for (const name of ["mes", "qms"]) {
    await rm(join(folder, `${name}.db`), { force: true });
    using database = new DatabaseSync(join(folder, `${name}.db`));
    database.exec(await script(name));
  }
  using scratch = new DatabaseSync(":memory:");
  for (const file of ["machine-events.jsonl", "shipments.csv"]) {
    const rows = scratch.prepare(await script(parse(file).name)).all();
    await writeFile(join(folder, file), rows.map(({ line }) => `${line}\n`).join(""));
  }
}

/** Gives a store its sample company. It acts once, so a sample that was deleted stays deleted. */
export async function setUpSample({ store }: Session): Promise<void> {
  await store.sql.begin(async (sql) => {
    if (!(await reachMilestone(sql, "sample")) || !(await insertCompany(sql, COMPANY))) return;
    await writeSources(companyFolder(COMPANY.slug));
    const session: Session = { store: { ...store, sql }, actor: { kind: "system" } };
    for (const [file, schedule] of PIPELINES) {
      await addPipeline(session, {
        company: COMPANY.slug,
        document: await readDocument(join(EXAMPLE, file)),
        approve: true,
        schedule,
      });
    }
  });
}
