import { expect, test } from "vitest";
import { scrapeMetrics } from "../../lib/ops/metrics/scrape.ts";
import { runPipeline } from "../../lib/ops/pipelines/run.ts";
import { addSink } from "../../lib/ops/sinks/add.ts";
import { foldEndedRuns } from "../../lib/store/metrics/totals.ts";
import { filePipeline, useSession } from "../support/store.ts";
import { pushPipeline, withToken } from "./support.ts";

const session = useSession();

/** One company's series, without the prefix and the labels `company` and `pipeline="lots"`. */
async function seriesOf({ ref: { company } }) {
  const { text } = await scrapeMetrics(withToken(session, company, "viewer"), {});
  const samples = text.matchAll(/^rootline_(\w+)\{company="[^"]+"(?:,pipeline="lots")?,?(.*)\} (\S+)$/gm);
  return Object.fromEntries(samples.map(([, name, labels, value]) => [`${name} ${labels}`.trim(), Number(value)]));
}

test("the metrics count records, rejects, runs, the queue and a sink's lag", async () => {
  const lots = await filePipeline(session, { required_paths: ["/id"] });
  expect(await seriesOf(lots)).toMatchObject({ 'runs_total status="failed"': 0, last_success_timestamp_seconds: 0 });
  await lots.load([{ id: 1 }, { id: 2, qty: 0 }, {}]);
  const { startedAt, finishedAt } = await lots.load([{ id: 1 }, { id: 2, qty: 1 }]);
  await runPipeline(session, lots.ref);
  await addSink(session, { company: lots.ref.company, document: { name: "out", kind: "stdout" } });
  const series = await seriesOf(lots);
  expect(series).toMatchObject({
    'records_total outcome="new"': 2,
    'records_total outcome="changed"': 1,
    'records_total outcome="unchanged"': 1,
    'records_total outcome="rejected"': 1,
    'runs_total status="succeeded"': 2,
    current_records: 2,
    open_dead_letters: 1,
    runs_queued: 1,
    runs_running: 0,
    'pipeline_health level="green"': 1,
    last_run_duration_seconds: (finishedAt - startedAt) / 1000,
    last_success_timestamp_seconds: finishedAt / 1000,
    'sink_lag_versions sink="out",pipeline="lots"': 3,
  });
  expect(series.run_seconds_total).toBeGreaterThan(series.last_run_duration_seconds);
});

test("counters count each run once, and do not fall when runs are pruned", async () => {
  const { sql } = session.store;
  const lots = await pushPipeline(session);
  const counters = async () =>
    Object.entries(await seriesOf(lots)).filter(([name]) => /_total|last_success/.test(name));
  for (const id of [1, 2]) {
    await lots.push(`{"id":${id}}`);
    const before = await counters();
    expect(before).toContainEqual(['records_total outcome="new"', id]);
    await Promise.all([foldEndedRuns(sql), foldEndedRuns(sql)]);
    expect(await counters()).toEqual(before);
    await sql`delete from batches where pipeline_id = ${lots.id}`;
    await sql`delete from runs where pipeline_id = ${lots.id}`;
    expect(await counters()).toEqual(before);
  }
});

test("a caller gets only its own companies, with names escaped", async () => {
  const [own, other] = [await pushPipeline(session, {}, 'a "b"} 1'), await pushPipeline(session)];
  const { text } = await scrapeMetrics(withToken(session, own.ref.company, "viewer"), {});
  expect(text).toContain(`rootline_current_records{company="${own.ref.company}",pipeline="a \\"b\\"} 1"} 0`);
  expect(text).not.toContain(other.ref.company);
  expect((await scrapeMetrics(session, {})).text).toContain(other.ref.company);
});
