import { until } from "./wait.ts";

const SETTLE_MS = 120_000;

/**
 * The seconds until the sink has a version that each pipeline stored from now on, every run that is running now has
 * ended, and every one that waits has started.
 */
export async function timeRecovery({ broker, database: { sql } }) {
  const started = performance.now();
  const heads = await sql`select name, head_seq::int from pipelines p join pipeline_states s on s.pipeline_id = p.id`;
  const active = await sql`select id || status as run from runs where status in ('queued', 'running')`;
  async function hasRecovered() {
    const stuck = await sql`select from runs where id || status = any(${active.map(({ run }) => run)}::text[])`;
    const messages = await broker.messages();
    const isAfter = (text, { name, head_seq }) =>
      Number(text.match(`"pipeline":"${name}","seq":(\\d+)`)?.[1]) > head_seq;
    return stuck.length === 0 && heads.every((head) => messages.findLast((text) => isAfter(text, head)));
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
