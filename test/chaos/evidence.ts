/** Everything that the check looks at, read with SQL of its own. The result is keyed by pipeline name. */
export async function readStore(sql) {
  const pipelines = await sql`
    select id, name, head_seq::int, record_count::int, open_dead_letters::int
    from pipelines p join pipeline_states s on s.pipeline_id = p.id`;
  const store = {};
  for (const pipeline of pipelines) {
    const versions = await sql`
      select v.seq::int, v.replaced_by::int, v.record_id as id, v.change, v.payload::text as text, b.run_id::int as run
      from record_versions v left join batches b on b.id = v.batch_id where v.pipeline_id = ${pipeline.id} order by v.seq`;
    const letters = await sql`
      select bytes, status, seen_count::int from dead_letters where pipeline_id = ${pipeline.id}`;
    const runs = await sql`
      select id::int, status, counts, error,
        (select coalesce(sum(upper(span) - lower(span)), 0)::int from batches b, unnest(b.seen) as span
          where b.run_id = r.id) as sightings,
        exists (select from batches where run_id = r.id and committed_at > r.finished_at) as wrote_after_its_end
      from runs r where pipeline_id = ${pipeline.id} order by id`;
    store[pipeline.name] = { ...pipeline, versions, letters, runs };
  }
  return store;
}
