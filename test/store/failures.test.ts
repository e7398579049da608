import { expect, onTestFinished, test } from "vitest";
import { connect } from "../../db/connect.ts";
import { runPipeline } from "../../lib/ops/pipelines/run.ts";
import { explainStoreError } from "../../lib/store/failures.ts";
import { queueDueMerges } from "../../lib/store/merges/due.ts";
import { rootline } from "../support/cli.ts";
import { companyWith } from "../support/merge.ts";
import { freePort } from "../support/port.ts";
import { filePipeline, useSession } from "../support/store.ts";

const session = useSession();
const DIE = "perform pg_terminate_backend(pg_backend_pid())";

/** Runs a statement for each row that is added to a table, until the result is disposed of. */
async function onInsert(table, statement) {
  const { sql } = session.store;
  await sql.unsafe(`
    create function fault() returns trigger language plpgsql as $$begin ${statement}; return new; end$$;
    create trigger fault before insert on ${table} for each row execute function fault()`);
  return { [Symbol.asyncDispose]: async () => void (await sql`drop function fault cascade`) };
}

test("a run that loses a connection other than its writer's says so in Rootline's words", async () => {
  const lots = await filePipeline(session);
  await lots.revise({
    driver: { kind: "rest", rest: { url: `http://127.0.0.1:${await freePort()}`, circuit_breaker: {} } },
  });
  await using _ = await onInsert("source_memories", DIE);
  expect(await lots.run()).toMatchObject({ status: "failed", error: { code: "PROCESS_LOST" } });
});

test("a store that is down or too slow is explained, and other errors are left as they are", async () => {
  const down = connect(`postgres://nobody@127.0.0.1:${await freePort()}/none`);
  const hasty = connect(session.store.url, { query_timeout: 0.5 });
  onTestFinished(() => Promise.all([down.end({ timeout: 0 }), hasty.end({ timeout: 0 })]));
  expect(await down`select`.catch(explainStoreError)).toMatchObject({ code: "STORE_UNREACHABLE" });
  expect(await hasty`select pg_sleep(60)`.catch(explainStoreError)).toMatchObject({ code: "STORE_TIMED_OUT" });
  expect(await session.store.sql`select 1 / 0`.catch(explainStoreError)).toMatchObject({ code: "22012" });
});

test.each([
  ["lost its process is tried again soon", DIE, 1],
  ["failed for another reason rests", "raise 'no'", 0],
])("a merge that %s", async (_, fault, queued) => {
  const { sql } = session.store;
  const { merge } = await companyWith(session, { mes: [{ id: 1 }] });
  const lots = await merge("lots", { mode: "union", inputs: [{ pipeline: "mes" }] });
  {
    await using _ = await onInsert("record_versions", fault);
    expect((await lots.run()).status).toBe("failed");
  }
  await sql`update runs set finished_at = now() - interval '3 seconds' where pipeline_id = ${lots.id}`;
  await sql.begin(queueDueMerges);
  expect(await sql`select from runs where pipeline_id = ${lots.id} and status = 'queued'`).toHaveLength(queued);
});

test.each([
  ["before", 0],
  ["after", 1],
])("with an input's run asked for %s a change, a merge queues %i runs", async (when, queued) => {
  const { sql } = session.store;
  const { merge, mes, qms } = await companyWith(session, { mes: [{ id: 1 }], qms: [{ id: 1 }] });
  const lots = await merge("lots", { mode: "union", inputs: [{ pipeline: "mes" }, { pipeline: "qms" }] });
  await lots.run();
  if (when === "before") await runPipeline(session, qms.ref);
  await mes.load([{ id: 2 }]);
  await runPipeline(session, qms.ref);
  await sql.begin(queueDueMerges);
  expect(await sql`select from runs where pipeline_id = ${lots.id} and status = 'queued'`).toHaveLength(queued);
});

test("a command that loses the store says so in Rootline's words", async () => {
  await using _ = await onInsert("companies", DIE);
  const { status, stderr } = await rootline(["company", "create", "acme"], {
    env: { DATABASE_URL: session.store.url },
  });
  expect({ status, stderr }).toEqual({
    status: 1,
    stderr: expect.stringContaining("connection to the database was lost"),
  });
});
