import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { NATS_SERVER } from "../support/nats.ts";
import { check } from "./check.ts";
import { readStore } from "./evidence.ts";
import { planFaults } from "./faults.ts";
import { startRig } from "./rig.ts";
import { settle } from "./settle.ts";

const inPipeline = (name) => `pipeline_id = (select id from pipelines where name = '${name}')`;
const [LOTS, CLAIMS, JOINED] = ["lots", "claims", "joined"].map(inPipeline);
const FIRST_RUN = `id = (select min(id) from runs where ${LOTS})`;
const respell = (from, to) => `update record_versions set payload = replace(payload::text, '${from}', '${to}')::json`;
const copyOfFirst = (id) => `
  insert into record_versions (pipeline_id, batch_id, seq, replaced_by, size, change, record_id, payload)
  select pipeline_id, batch_id, 9999, 10000, size, change, ${id}, payload from record_versions where ${LOTS} and seq = 1`;

test("a seed gives the same faults each time, and the first thirteen are one of each", () => {
  const names = (seed, count) => planFaults(seed, count).map(({ name }) => name);
  expect(names(1, 50)).toEqual(names(1, 50));
  expect(names(1, 50)).not.toEqual(names(2, 50));
  expect(new Set(names(3, 13))).toEqual(new Set(names(3, 200)));
});

describe.skipIf(!NATS_SERVER)("the check", () => {
  const stack = new AsyncDisposableStack();
  let rig = null;
  let messages = [];

  beforeAll(async () => {
    const folder = mkdtempSync(join(tmpdir(), "rootline-test-"));
    chmodSync(folder, 0o711);
    stack.defer(() => rmSync(folder, { recursive: true }));
    rig = await startRig(stack, folder, 1);
    expect(await settle(rig)).toBe(true);
    await Promise.all(rig.runners.map((runner) => runner.end("SIGTERM")));
    await rig.rebuild();
    messages = await rig.broker.messages();
  }, 400_000);
  afterAll(() => stack.disposeAsync());

  async function findings({ tamper = "select", sent = messages }) {
    const sql = await rig.database.sql.reserve();
    try {
      await sql.unsafe(`begin; ${tamper}`);
      return check(rig.plant, await readStore(sql), sent).join("\n");
    } finally {
      await sql`rollback`;
      sql.release();
    }
  }

  test("passes a store that nobody touched", async () => {
    expect(await findings({})).toBe("");
  });

  test.each([
    ["lots: record lost", `delete from record_versions where ${LOTS} and seq = 7`],
    ["lots: record lost", `${respell("9007199254740993", "9007199254740992")} where ${LOTS}`],
    ["lots: record lost", `${respell(":1.10,", ":1.1,")} where ${LOTS}`],
    ["lots: record stored 2 times", copyOfFirst("record_id")],
    ["lots: record invented", copyOfFirst("'lot-0'")],
    ["lots: dead letter lost", `delete from dead_letters where id = (select min(id) from dead_letters where ${LOTS})`],
    ["lots: dead letter invented", `update dead_letters set bytes = bytes || ' ' where ${LOTS}`],
    ["is not linked", `update record_versions set replaced_by = seq + 9999 where ${LOTS} and replaced_by > 0`],
    ["claims: version invented", `update record_versions set payload = null where ${CLAIMS} and seq = 1`],
    ["claims: differs from the source", `delete from record_versions where ${CLAIMS} and seq = 1`],
    ["do not add up", `update runs set counts = counts::jsonb || '{"read": 9999}' where ${FIRST_RUN}`],
    ["miscounts its new", `update runs set counts = counts::jsonb || '{"new": 9999}' where ${FIRST_RUN}`],
    ["rejections are not", `update dead_letters set seen_count = seen_count + 1 where ${LOTS}`],
    ["counter of records", `update pipeline_states set record_count = record_count + 1 where ${LOTS}`],
    ["is stuck", `update runs set status = 'running' where ${FIRST_RUN}`],
    ["wrote after its end", `update runs set finished_at = queued_at where ${FIRST_RUN}`],
    ["failed unclearly", `update runs set status = 'failed' where ${FIRST_RUN}`],
    ["joined: differs from a rebuild", `${respell(":1.10,", ":1.1,")} where ${JOINED}`],
    ["joined: differs from the source", `${respell(":1.10,", ":1.1,")} where ${JOINED} or ${inPipeline("rebuilt")}`],
  ])("finds tampering %#: %s", async (finding, tamper) => {
    expect(await findings({ tamper })).toContain(finding);
  });

  test.each([
    ["version lost", (sent) => sent.slice(1)],
    ["version stored 2 times", (sent) => [...sent, sent[0]]],
    ["was altered", (sent) => sent.map((text) => text.replace("1E+400", "null"))],
    ["came after a newer one", (sent) => sent.toReversed()],
  ])("finds in the sink: %s", async (finding, tamper) => {
    expect(await findings({ sent: tamper(messages) })).toContain(finding);
  });
});
