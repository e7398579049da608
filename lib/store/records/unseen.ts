import type { Sql } from "../../../db/connect.ts";
import { seenInRun } from "../batches/sightings.ts";

const PAGE_ROWS = 5000;

/** The ids of the current records that a run did not see, neither as a record nor as a dead letter. */
export async function* unseenRecordIds(
  sql: Sql,
  pipelineId: number,
  runId: number,
  startSeq: number,
): AsyncGenerator<string[]> {
  const seen = await seenInRun(sql, runId);
  for (let after = 0; ; ) {
    const rows = await sql<{ seq: number; recordId: string }[]>`
      select seq, record_id from record_versions
      where pipeline_id = ${pipelineId} and seq > ${after} and seq <= ${startSeq}
        and replaced_by is null and change <> 'deleted'
        and not seq <@ (select ${seen}::text::int8multirange)
        and record_id not in (
          select d.record_id from dead_letters d join batches b on b.id = d.batch_id
          where d.pipeline_id = ${pipelineId} and b.run_id = ${runId} and d.record_id is not null)
      order by seq limit ${PAGE_ROWS}`;
    const last = rows.at(-1);
    if (!last) return;
    yield rows.map((row) => row.recordId);
    after = last.seq;
  }
}
