import { expect, onTestFinished, test } from "vitest";
import journal from "../../db/migrations/meta/_journal.json" with { type: "json" };
import { startRootline } from "../support/cli.ts";
import { createDatabase, createEmptyDatabase } from "../support/postgres.ts";

const eventually = (read) => expect.poll(read, { timeout: 90_000, interval: 100 });

test("two runner processes that migrate an empty database at the same moment both start", async () => {
  const { url, sql, drop } = await createEmptyDatabase();
  onTestFinished(drop);
  const runners = [];
  await sql.begin(async (gate) => {
    await gate`select pg_advisory_xact_lock(hashtextextended('rootline migrations', 0))`;
    const env = { DATABASE_URL: url, ROOTLINE_LOG_LEVEL: "info" };
    runners.push(startRootline(["runner"], { env }), startRootline(["runner"], { env }));
    for (const { child } of runners) onTestFinished(() => void child.kill("SIGKILL"));
    await eventually(
      () => sql`select from pg_stat_activity where datname = current_database() and wait_event = 'advisory'`,
    ).toHaveLength(2);
  });
  for (const { output } of runners) await eventually(() => output.stderr).toContain("runner started");
  expect(await sql`select from rootline_migrations`).toHaveLength(journal.entries.length);
  for (const { child } of runners) child.kill("SIGTERM");
  expect(await Promise.all(runners.map(({ done }) => done))).toMatchObject([{ status: 0 }, { status: 0 }]);
});

test.each([
  ["its heartbeat", "create trigger down before insert on runners for each row execute function down()"],
  ["its queue", "create event trigger down on ddl_command_start execute function no_tables()"],
])("a runner that loses Postgres while it sets up %s exits, so that it can be started again", async (_, trigger) => {
  const { url, sql, drop } = await createDatabase();
  onTestFinished(drop);
  await sql.unsafe(`
    create function down() returns trigger language plpgsql as $$begin raise admin_shutdown; end$$;
    create function no_tables() returns event_trigger language plpgsql as $$begin raise admin_shutdown; end$$;
    ${trigger}`);
  const { child, output } = startRootline(["runner"], { env: { DATABASE_URL: url } });
  onTestFinished(() => void child.kill("SIGKILL"));
  await eventually(() => child.exitCode).toBe(1);
  await eventually(() => output.stderr).toContain("The connection to the database was lost.");
});
