import { randomBytes } from "node:crypto";
import { connect, type Pool } from "../db/connect.ts";
import { migrate } from "../db/migrate.ts";
import { reachDatabase } from "../db/open.ts";
import { ensureSecretKey } from "../lib/base/secret-key.ts";
import type { Schedule } from "../lib/interface/schedule.ts";
import { createCompany } from "../lib/ops/companies/create.ts";
import { addPipeline } from "../lib/ops/pipelines/add.ts";
import type { Session } from "../lib/ops/session.ts";
import type { Counts } from "../lib/record/counts.ts";
import { onlyRow } from "../lib/store/values.ts";
import { type Measure, rootline } from "./measure.ts";

export const COMPANY = "bench";

export interface ScratchDatabase extends AsyncDisposable {
  sql: Pool;
  url: string;
}

export interface ScratchStore extends ScratchDatabase {
  session: Session;
  add(document: object, schedule?: Schedule): Promise<unknown>;
  /** Times `rootline pipeline run`. `runSeconds` leaves out the command's start-up. */
  run(name: string): Promise<Measure & { counts: Counts; runSeconds: number }>;
  bytes(): Promise<number>;
}

/** An empty database on the embedded server, with its own settings: durability stays on. */
export async function scratchDatabase(): Promise<ScratchDatabase> {
  const server = await reachDatabase();
  const name = `bench_${randomBytes(4).toString("hex")}`;
  await server.sql`create database ${server.sql(name)}`;
  const url = new URL(name, server.url).href;
  const sql = connect(url);
  return {
    sql,
    url,
    async [Symbol.asyncDispose]() {
      await sql.end();
      await server.sql`drop database ${server.sql(name)} with (force)`;
      await server.close();
    },
  };
}

export async function scratchStore(): Promise<ScratchStore> {
  const database = await scratchDatabase();
  const { sql, url } = database;
  await migrate(sql);
  ensureSecretKey();
  const session: Session = { store: database, actor: { kind: "command line" } };
  await createCompany(session, { slug: COMPANY });
  return {
    ...database,
    session,
    add: (document, schedule) => addPipeline(session, { company: COMPANY, document, schedule, approve: true }),
    async run(name) {
      await sql`checkpoint`;
      const run = await rootline(["pipeline", "run", COMPANY, name, "--json"], { DATABASE_URL: url });
      const { counts, started_at, finished_at } = JSON.parse(run.stdout);
      return { ...run, counts, runSeconds: (Date.parse(finished_at) - Date.parse(started_at)) / 1000 };
    },
    bytes: async () => onlyRow(await sql<{ size: number }[]>`select pg_database_size(current_database()) as size`).size,
  };
}
