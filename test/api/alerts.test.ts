import { rmSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { changeOf } from "../../lib/ops/alerts/changes.ts";
import { webhookBody } from "../../lib/ops/alerts/message.ts";
import { watchForAlerts } from "../../lib/ops/alerts/watch.ts";
import { deleteAlertWebhook, getAlerts, setAlertWebhook, testAlertWebhook } from "../../lib/ops/alerts/webhook.ts";
import { acceptDrift } from "../../lib/ops/drift/accept.ts";
import { runPipeline } from "../../lib/ops/pipelines/run.ts";
import { deleteSink } from "../../lib/ops/sinks/delete.ts";
import { pauseSink, resumeSink } from "../../lib/ops/sinks/pause.ts";
import { startAlerts } from "../../runner/alerts.ts";
import { startApi } from "../support/http.ts";
import { sinkFor } from "../support/sinks.ts";
import { filePipeline, runnerFor, useSession } from "../support/store.ts";

const session = useSession();
vi.stubEnv("ROOTLINE_SECRET_KEY", "a key for the tests of alerts");
const SECRET = "T000/B000/s3cr3tvalue";

const look = () => watchForAlerts(session.store, new AbortController().signal);

/** A pipeline whose company posts alerts to a receiver that answers with `receiver.reply`. */
async function watched() {
  const lots = await filePipeline(session);
  const { company } = lots.ref;
  const receiver = { reply: { body: "ok" } };
  const { url, requests } = await startApi(() => receiver.reply);
  await setAlertWebhook(session, { company, url: `${url}/${SECRET}` });
  onTestFinished(() => deleteAlertWebhook(session, { company }));
  function fail() {
    rmSync(lots.input, { force: true });
    return lots.run();
  }
  const events = () => requests.map(({ body }) => JSON.parse(body).event);
  return { ...lots, company, receiver, requests, fail, events };
}

test("a failure and its recovery are each told once, however many runners look", async () => {
  const lots = await watched();
  for (const step of [() => lots.load([{ id: 1 }]), lots.fail, lots.fail, () => lots.load([{ id: 2 }]), lots.run]) {
    await step();
    await Promise.all([look(), look(), look()]);
    await look();
  }
  expect(lots.events()).toEqual(["failed", "recovered"]);
  const [{ path, body }] = lots.requests;
  expect(path).toBe(`/${SECRET}`);
  expect(JSON.parse(body)).toMatchObject({
    text: expect.stringMatching(/ \/ lots is failing\. The last run failed\. .*does not exist/),
    company: lots.company,
    pipeline: "lots",
  });
});

test("a sink is told of once it has failed for a minute, and has recovered only when it delivers", async () => {
  const lots = await watched();
  let status = 503;
  const { url } = await startApi(() => ({ status, body: "cannot take lot 7" }));
  const sink = await sinkFor(session, lots, { name: "lots", kind: "webhook", url });
  await lots.load([{ id: 1 }]);
  await sink.deliver();
  await look();
  expect(lots.events()).toEqual([]);

  await session.store.sql`update sinks set failing_since = now() - interval '61 seconds' where id = ${sink.added.id}`;
  for (const step of [sink.deliver, sink.deliver, () => sink.call(pauseSink), () => sink.call(resumeSink)]) {
    await step();
    await Promise.all([look(), look()]);
    await look();
    expect(lots.events()).toEqual(["sink_failed"]);
  }
  expect(JSON.parse(lots.requests[0].body)).toMatchObject({
    text: expect.stringMatching(/ \/ sink lots is failing\. Its records wait.*WEBHOOK_FAILED/),
    pipeline: null,
    sink: "lots",
  });
  expect(lots.requests[0].body).not.toContain("lot 7");

  status = 200;
  await sink.deliver();
  await look();
  await look();
  expect(lots.events()).toEqual(["sink_failed", "sink_recovered"]);
});

test("a sink that is deleted and added again starts with no state", async () => {
  const lots = await watched();
  const { url } = await startApi(() => ({ status: 503, body: "" }));
  for (const id of [1, 2]) {
    const sink = await sinkFor(session, lots, { name: "erp", kind: "webhook", url });
    await lots.load([{ id }]);
    await sink.deliver();
    await session.store.sql`update sinks set failing_since = now() - interval '61 seconds' where id = ${sink.added.id}`;
    await look();
    await sink.call(deleteSink);
  }
  expect(lots.events()).toEqual(["sink_failed", "sink_failed"]);
});

test("a new field is told of once, and again only after it has been accepted", async () => {
  const lots = await watched();
  for (const record of [{ id: 1 }, { id: 1, qty: 1 }, { id: 1, qty: 2 }]) {
    await lots.load([record]);
    await look();
  }
  await acceptDrift(session, lots.ref);
  await look();
  expect(lots.events()).toEqual(["drifted"]);
  await lots.load([{ id: 1, qty: 2, line: "a" }]);
  await look();
  expect(lots.events()).toEqual(["drifted", "drifted"]);
});

test("alerts wait while the receiver is down, and then arrive in order", async () => {
  const { sql } = session.store;
  const lots = await watched();
  lots.receiver.reply = { status: 429, headers: { "retry-after": "600" }, body: "" };
  await lots.fail();
  await look();
  await lots.load([{ id: 1 }]);
  await look();
  expect(lots.events()).toEqual(["failed"]);
  expect(await getAlerts(session, { company: lots.company })).toMatchObject({
    webhook: { failures: 1, lastError: expect.stringContaining("answered 429") },
    alerts: [{ sentAt: null }, { sentAt: null }],
  });
  expect(await sql`select from alert_webhooks where send_after > now() + interval '8 minutes'`).toHaveLength(1);

  lots.receiver.reply = { body: "ok" };
  await sql`update alert_webhooks set send_after = now()`;
  await look();
  expect(lots.events()).toEqual(["failed", "failed", "recovered"]);
  expect((await getAlerts(session, { company: lots.company })).webhook).toMatchObject({ failures: 0, lastError: null });
});

test("with no runner, the dashboard's process says that a run is overdue, and a runner says that it recovered", async () => {
  const lots = await watched();
  lots.write([{ id: 1 }]);
  const { id } = await runPipeline(session, lots.ref);
  await session.store.sql`update runs set queued_at = now() - interval '10 minutes' where id = ${id}`;
  const alone = await startAlerts(session.store);
  await expect
    .poll(async () => (await getAlerts(session, { company: lots.company })).alerts[0]?.sentAt, { timeout: 30_000 })
    .toBeTruthy();
  await alone.stop();
  await runnerFor(session);
  await expect.poll(lots.events, { timeout: 30_000 }).toEqual(["overdue", "recovered"]);
});

test("the test message reports a redirect instead of following it, and the URL shows nowhere", async () => {
  const { company, receiver, events } = await watched();
  await testAlertWebhook(session, { company });
  receiver.reply = { status: 302, headers: { location: "/elsewhere" }, body: SECRET };
  const refusal = await testAlertWebhook(session, { company }).catch((error) => error);
  expect([refusal.code, events()]).toEqual(["ALERT_NOT_DELIVERED", ["test", "test"]]);
  const { sql } = session.store;
  const stored = await sql`select *, encode(sealed_url, 'escape') from alert_webhooks`;
  const shown = [refusal.message, await getAlerts(session, { company }), stored, await sql`select * from audit_log`];
  expect(JSON.stringify(shown)).not.toContain("s3cr3t");
  await expect(setAlertWebhook(session, { company, url: "hooks.example/x" })).rejects.toMatchObject({
    issues: [{ path: "/url" }],
  });
});

test("users' text becomes neither markup nor a mention", () => {
  const message = "<!channel> @here <https://example.test|click> & *bold*\n> quote";
  const alert = { id: 1, event: "failed", company: "acme", pipeline: "<@U1>", message, at: new Date(0) };
  expect(JSON.parse(webhookBody(alert))).toMatchObject({
    text: "acme / &lt;@\u200bU1&gt; is failing. &lt;!channel&gt; @\u200bhere &lt;https://example.test|click&gt; &amp; *bold* &gt; quote",
    mrkdwn: false,
    message,
  });
});

describe("a change of state", () => {
  const finding = (code, level) => ({ code, level, sentence: code });
  const [FAILING, REJECTS] = [finding("FAILING", "red"), finding("MANY_REJECTS", "red")];
  const running = { activeRun: { status: "running" } };

  test.each([
    ["the breaker opens on a failing pipeline", ["failed"], [finding("BREAKER_OPEN", "red"), FAILING], {}, []],
    ["a failing pipeline's run is cancelled", ["failed"], [finding("CANCELLED", "amber")], {}, []],
    ["an overdue run has only started", ["overdue"], [], running, []],
    ["an overdue run fails", ["overdue"], [FAILING], {}, ["failed"]],
    ["a continuous run reads again", ["failed"], [], { ...running, schedule: { continuous: true } }, ["recovered"]],
    ["every record is rejected", [], [REJECTS], {}, ["failed"]],
    ["a pushed record is rejected", [], [REJECTS], { driverKind: "push" }, []],
    ["drift ends", ["drifted"], [], {}, []],
  ])("when %s", (_name, told, findings, facts, events) => {
    const { alerts } = changeOf({ health: { findings, sentence: "" }, ...facts }, told);
    expect(alerts.map(({ event }) => event)).toEqual(events);
  });
});
