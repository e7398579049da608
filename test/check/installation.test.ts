import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { rootsysSettings } from "../../lib/interface/profile-settings.ts";
import { runScenarios } from "../../lib/ops/check/smoke/index.ts";
import { runPipeline } from "../../lib/ops/pipelines/run.ts";
import { rootline, startRootline } from "../support/cli.ts";
import { folderWith } from "../support/folder.ts";
import { KCAT, startKafka } from "../support/kafka.ts";
import { hasMariadb, startMariadb } from "../support/mariadb.ts";
import { NATS_SERVER, startNats } from "../support/nats.ts";
import { freePort } from "../support/port.ts";
import { createDatabase } from "../support/postgres.ts";
import { filePipeline, newCompany, runnerFor, useSession } from "../support/store.ts";

const session = useSession();
const PATIENCE = { timeout: 90_000, interval: 50 };
/** Keeps a check going until it is stopped. */
const LONG = { ROOTSYS_COMPLEX_INTERVAL_RUNS: "1000" };

const byName = (checks) => Object.fromEntries(checks.map(({ name, status, detail }) => [name, `${status}: ${detail}`]));
const scratchIn = (home) => readdirSync(home).filter((name) => /^rootline_check_\w+$/.test(name));
const exists = async (name) => (await session.store.sql`select from pg_database where datname = ${name}`).length > 0;

function outside(home, more = {}) {
  return { env: { DATABASE_URL: session.store.url, ROOTLINE_HOME: home, ROOTLINE_SECRET_KEY: "a test key", ...more } };
}

/** Starts a check that would go on for long, and gives its scratch name once its runner has work. */
async function startLong(options) {
  const started = startRootline(["check"], { env: { ...options.env, ...LONG, ROOTLINE_LOG_LEVEL: "info" } });
  onTestFinished(() => started.child.kill() && started.done);
  await vi.waitFor(() => expect(started.output.stderr).toContain("run ended"), PATIENCE);
  return { ...started, name: scratchIn(options.env.ROOTLINE_HOME)[0] };
}

test.skipIf(!hasMariadb || !NATS_SERVER || !KCAT)(
  "every scenario passes with a profile's counts, beside a store that it leaves alone",
  async () => {
    const [mariadb, nats, kafka] = await Promise.all([startMariadb(), startNats(), startKafka()]);
    onTestFinished(() => mariadb.stop());
    const own = await filePipeline(session);
    await runPipeline(session, own.ref);
    const profile =
      "ROOTSYS_SMOKE_REST_COUNT=51\nROOTSYS_SMOKE_REST_ID_PREFIX=api\nROOTSYS_MES_ROW_COUNT=3\nROOTSYS_QMS_ROW_COUNT=5\nROOTSYS_SMOKE_DB_COUNT=1";
    const home = folderWith();
    const { status, stdout } = await rootline(
      ["check", "--json"],
      outside(home, {
        ROOTSYS_CONFIG_FILE: join(folderWith({ "acme.env": profile }), "acme.env"),
        ROOTSYS_SMOKE_DB_COUNT: "1001",
        ROOTLINE_CHECK_MYSQL_URL: await mariadb.createDatabase(),
        ROOTLINE_CHECK_NATS_URL: nats.url,
        ROOTLINE_CHECK_KAFKA_BROKERS: kafka.addresses,
      }),
    );
    const { checks, warnings } = JSON.parse(stdout);
    expect(byName(checks)).toEqual({
      store: "passed: Tables and a runner on a scratch database on the server in DATABASE_URL.",
      rest: "passed: 51 records, api-0001 to api-0051, with paging, a secret and a retry.",
      postgres: "passed: 1,001 records, PG-0001|LOT-PG-1 to PG-1001|LOT-PG-1001.",
      sqlite: "passed: 3 records, MES-0001 to MES-0003; 5 records, QMS-0001 to QMS-0005.",
      schedule: "passed: 2 runs of 300 records, stream-0001 to stream-0300.",
      replay: "passed: 50 records, replay-0001 to replay-0050, rejected and then recovered under mes v1.",
      merge: "passed: 5 records, LOT-0001 to LOT-0005, joined from two pipelines.",
      mysql: "passed: 1,001 records, MY-0001|LOT-MY-1 to MY-1001|LOT-MY-1001.",
      nats: "passed: 300 records, nats-0001 to nats-0300, and none again on a second run.",
      kafka: "passed: 300 records, kafka-0001 to kafka-0300, and none again on a second run.",
    });
    // The mock broker cannot delete a topic, and the check says so.
    expect(warnings).toMatchObject([
      { message: expect.stringMatching(/Kafka topic rootline_check_\w+ could not be removed/) },
    ]);
    expect([status, readdirSync(home), await nats.manager.streams.names().next()]).toEqual([0, [], []]);
    expect(await exists(/rootline_check_\w+/.exec(warnings[0].message)[0])).toBe(false);
    expect((await own.status()).activeRun.status).toBe("queued");
  },
);

test("a later check clears what a killed one left, and a server that is down fails it without showing a password", async () => {
  const home = folderWith();
  const env = { DATABASE_URL: "", ROOTLINE_HOME: home };
  const killed = await startLong({ env });
  const pid = Number.parseInt(readFileSync(join(home, killed.name, "postgres/data/postmaster.pid"), "utf8"), 10);
  killed.child.kill("SIGKILL");
  await killed.done;
  expect(process.kill(pid, 0)).toBe(true);

  const closed = `127.0.0.1:${await freePort()}`;
  const servers = {
    ROOTLINE_CHECK_MYSQL_URL: `mysql://u:hunter2-secret@${closed}/x`,
    ROOTLINE_CHECK_KAFKA_BROKERS: closed,
  };
  const { status, stdout, stderr } = await rootline(["check"], { env: { ...env, ...servers } });
  expect(stdout).toMatch(
    /\nmysql +failed .*\nnats +skipped +ROOTLINE_CHECK_NATS_URL is not set.\nkafka +failed .*\n\n7 passed, 2 failed, 1 skipped/,
  );
  expect(stdout + stderr).not.toMatch(/hunter2|Warning/);
  expect([status, readdirSync(home)]).toEqual([1, []]);
  await vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow(), PATIENCE);
});

test("Ctrl-C leaves nothing, not even the home that it made, and another check meanwhile leaves it be", async () => {
  const home = join(folderWith(), "new/home");
  const first = await startLong(outside(home));
  const down = `postgres://u:p@127.0.0.1:${await freePort()}/x`;
  const second = await rootline(["check"], outside(home, { DATABASE_URL: down }));
  expect([second.status, second.stdout]).toEqual([1, expect.stringMatching(/store +failed .*nothing listens there/)]);
  expect([scratchIn(home), await exists(first.name)]).toEqual([[first.name], true]);

  first.child.kill("SIGINT");
  expect(await first.done).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("Interrupted") });
  expect([existsSync(join(home, "..")), await exists(first.name)]).toEqual([false, false]);
});

test("a store that alters or loses records fails it", async () => {
  vi.stubEnv("ROOTLINE_SECRET_KEY", "a test key");
  const faulty = { store: await createDatabase(), actor: session.actor };
  onTestFinished(() => faulty.store.drop());
  await faulty.store.sql.unsafe(`
    create function spoil() returns trigger language plpgsql as $$ begin
      if new.record_id = 'QMS-0007' then return null; end if;
      if new.record_id = 'rest-0002' then new.payload = replace(new.payload::text, '740993', '740992'); end if;
      if new.record_id = 'replay-0003' then new.record_id = 'replay-3'; end if;
      return new;
    end $$;
    create trigger spoil before insert on record_versions for each row execute function spoil()`);
  await runnerFor(faulty);
  const { smoke: settings } = rootsysSettings("", "", {});
  const bench = {
    session: faulty,
    company: await newCompany(faulty),
    folder: folderWith(),
    settings,
    signal: new AbortController().signal,
  };
  expect(byName(await runScenarios(bench, () => {}))).toMatchObject({
    rest: expect.stringMatching(/^failed: The record rest-0002 was altered/),
    sqlite: "failed: 1 of 200 records are missing, such as QMS-0007.",
    replay: "failed: The record replay-3 was never sent, or is stored twice.",
    merge: expect.stringMatching(/^skipped/),
    schedule: expect.stringMatching(/^passed/),
  });
});
