import { STEP_ROWS, type Sweep } from "./sweep.ts";

/** More than this wait for the next pass. */
const MOST_BATCHES = 100_000;

/**
 * Removes the batches of removed runs, but for those that a version or a dead letter names. A replay asks whether the
 * source has sent a record since its dead letter, so a batch also stays while it may be the last proof of that.
 */
export async function removeBatches({ sql, pipelineId, mayGoOn }: Sweep): Promise<void> {
  const rows = await sql<{ id: number }[]>`
    with orphans as materialized (
      select id, seen from batches b
      where pipeline_id = ${pipelineId} and not exists (select from runs where id = b.run_id)
    ), unnamed as materialized (
      select * from orphans b
      where not exists (select from record_versions where pipeline_id = ${pipelineId} and batch_id = b.id)
        and not exists (select from dead_letters where pipeline_id = ${pipelineId} and batch_id = b.id)
    ), later as materialized (
      select coalesce(range_agg(seen), '{}') as seen from batches
      where pipeline_id = ${pipelineId} and not is_replay and id > (select max(id) from unnamed))
    select b.id from unnamed b, later
    where (b.id > (select min(batch_id) from dead_letters where pipeline_id = ${pipelineId})) is not true
      or not exists (
        select from unnest(b.seen - later.seen) span, record_versions v
        where v.pipeline_id = ${pipelineId} and v.seq >= lower(span) and v.seq < upper(span) and v.replaced_by is null)
    limit ${MOST_BATCHES}`;
  for (let start = 0; start < rows.length && (await mayGoOn()); start += STEP_ROWS) {
    const ids = rows.slice(start, start + STEP_ROWS).map(({ id }) => id);
    await sql`delete from batches where id = any(${ids}::bigint[])`;
  }
}
