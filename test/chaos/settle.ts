import { until } from "./wait.ts";

const SETTLE_MS = 120_000;

/** Changes the source once more, and gives the seconds until the sink has that from both pipelines and the merge. */
export async function timeRecovery({ plant, broker, database: { sql } }) {
  const started = performance.now();
  const [{ now }] = await sql`select now()::text`;
  const { lot, claim } = plant.mark();
  const wanted = [
    ['"pipeline":"lots"', `"record_id":"${lot}"`],
    ['"pipeline":"claims"', `"record_id":"${claim}"`],
    ['"pipeline":"joined"', `"record_id":"${lot}"`, claim, '"qty"'],
  ];
  async function hasRecovered() {
    const messages = await broker.messages();
    const stuck =
      await sql`select from runs where status in ('queued', 'running') and queued_at < ${now}::text::timestamptz`;
    const has = (parts) => messages.findLast((message) => parts.every((part) => message.includes(part)));
    return stuck.length === 0 && wanted.every(has);
  }
  return (await until(hasRecovered, SETTLE_MS, 250)) ? (performance.now() - started) / 1000 : Number.POSITIVE_INFINITY;
}

/** Waits until a source that no longer changes has been read whole, and the merge and the sink say they have it all. */
export async function settle({ database: { sql } }) {
  const [{ last }] = await sql`select max(id) as last from runs`;
  async function isSettled() {
    // The first of two runs may have gone on from the middle.
    const [{ behind }] = await sql`
      select exists (
        select from pipelines p where name <> 'joined'
          and (select count(*) from runs where pipeline_id = p.id and id > ${last} and status = 'succeeded') < 2
        union all select from merge_inputs i join pipeline_states s using (pipeline_id) where i.cursor < s.head_seq
        union all select from merge_stale_keys
        union all select from pipeline_states s left join sink_cursors c using (pipeline_id)
          where coalesce(c.cursor, 0) < s.head_seq) as behind`;
    return !behind;
  }
  return Boolean(await until(isSettled, SETTLE_MS, 250));
}
