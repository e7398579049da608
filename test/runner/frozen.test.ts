import { expect, onTestFinished, test } from "vitest";
import { listRuns } from "../../lib/ops/runs/list.ts";
import { startRootline } from "../support/cli.ts";
import { filePipeline, runnerFor, useSession } from "../support/store.ts";

const session = useSession();
const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 100 });

test("a runner that freezes while it fires a schedule keeps that slot from no other", async () => {
  const { sql, url } = session.store;
  const lots = await filePipeline(session, {}, { schedule: { every: "1h" } });
  await sql.unsafe(`
    create function hold() returns trigger language plpgsql as 'begin perform pg_advisory_xact_lock(1); return new; end';
    create trigger hold before insert on runs for each row execute function hold()`);
  await sql.begin(async (gate) => {
    await gate`select pg_advisory_xact_lock(1)`;
    const { child } = startRootline(["runner"], { env: { DATABASE_URL: url } });
    onTestFinished(() => void child.kill("SIGKILL"));
    await eventually(
      () => sql`select from pg_stat_activity where datname = current_database() and wait_event = 'advisory'`,
    ).toHaveLength(1);
    child.kill("SIGSTOP");
  });
  await runnerFor(session);
  await eventually(async () => (await listRuns(session, lots.ref)).items).toMatchObject([{ status: "succeeded" }]);
});
