import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import postgres from "postgres";
import { adoptOrStart } from "../../db/embedded/postmaster.ts";
import { until } from "./wait.ts";

const GATE = 7_000_001;

/** A Postgres of the harness's own, with every durability setting on. */
export async function startPostgres(folder) {
  mkdirSync(folder);
  const url = await adoptOrStart(folder);
  const pidFile = join(folder, "data/postmaster.pid");
  const connect = (max) => postgres(url, { max, onnotice() {}, backoff: () => 0.05 });
  let sql = connect(3);
  let starting = null;
  let isDisposed = false;

  async function stop(signal) {
    await sql.end({ timeout: 1 });
    if (existsSync(pidFile)) process.kill(Number.parseInt(readFileSync(pidFile, "utf8"), 10), signal);
    if (!(await until(() => !existsSync(pidFile), 60_000))) throw new Error("Postgres did not stop.");
  }

  return {
    url,
    get sql() {
      return sql;
    },
    stop,
    async start() {
      if (isDisposed) return;
      starting = adoptOrStart(folder);
      if ((await starting) !== url) throw new Error("Another program took Postgres's port.");
      sql = connect(3);
    },
    /** Makes every third row of a log wait at a gate, which is open unless `inMidCopy` holds it. */
    installGate: () =>
      sql.unsafe(`
        create function chaos_gate() returns trigger language plpgsql as
          'begin perform pg_advisory_lock_shared(${GATE}); perform pg_advisory_unlock_shared(${GATE}); return new; end';
        create trigger chaos_gate before insert on record_versions for each row when (new.seq % 3 = 0)
          execute function chaos_gate()`),
    /** Holds a backend inside its COPY while `strike` gets its process id and run. Tells whether one came in time. */
    async inMidCopy(limitMs, strike) {
      const gate = connect(1);
      try {
        await gate`select pg_advisory_lock(${GATE})`;
        const caught = await until(async () => {
          const [row] = await gate`
            select a.pid, r.id::int as run from pg_stat_activity a
            join pg_locks l on l.pid = a.pid and l.locktype = 'advisory' and l.granted and l.objsubid = 2
            join runs r on r.pipeline_id = l.objid::int and r.status = 'running'
            where a.wait_event = 'advisory' and a.state = 'active' and a.query ~ '^[[:space:]]*copy record_versions'`;
          return row;
        }, limitMs);
        if (caught) await strike(caught);
        return caught !== undefined;
      } finally {
        await gate.end({ timeout: 1 });
      }
    },
    async [Symbol.asyncDispose]() {
      isDisposed = true;
      await Promise.allSettled([starting]);
      await stop("SIGQUIT");
    },
  };
}
