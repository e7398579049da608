import type { Sql } from "../db/connect.ts";
import { addPipeline } from "../lib/ops/pipelines/add.ts";
import type { Session } from "../lib/ops/session.ts";
import { zeroCounts } from "../lib/record/counts.ts";
import { json } from "../lib/store/values.ts";
import { COMPANY } from "./scratch-store.ts";

export interface Sizes {
  records: number;
  deadLetters: number;
  runs: number;
}

const BATCH = 5000;
const ROWS_IN_STATEMENT = 250_000;

const ORIGIN = {
  source: "lots",
  interface: { name: "lots", version: "v1" },
  metadata: { content_type: "application/x-ndjson", filename: "lots.jsonl", source_details: null },
};

/** Run 1 stores everything in batches, and each later run sees all of it again unchanged. */
async function fillRuns(sql: Sql, id: number, { records, deadLetters, runs }: Sizes): Promise<void> {
  const counts = (name: string): object => ({
    ...zeroCounts(),
    read: records + deadLetters,
    [name]: records,
    rejected: deadLetters,
  });
  await sql`
    insert into runs (pipeline_id, kind, status, started_by, started_at, finished_at, start_seq, end_seq, counts)
    select ${id}, 'read', 'succeeded', 'schedule', now() - interval '1 minute', now(), case n when 1 then 0 else ${records}::int end,
      ${records}, case n when 1 then ${json(sql, counts("new"))} else ${json(sql, counts("unchanged"))} end
    from generate_series(1, ${runs}::int) n`;
  const rejected = `{[1,${deadLetters}]}`;
  await sql`
    insert into batches (pipeline_id, run_id, is_replay, origin, seen, rejected)
    select ${id}, 1, false, ${json(sql, ORIGIN)}, int8multirange(int8range(n, least(n + ${BATCH}, ${records + 1}))),
      case n when 1 then ${rejected} else '{}' end::int8multirange
    from generate_series(1, ${records}::int, ${BATCH}::int) n`;
  await sql`
    insert into batches (pipeline_id, run_id, is_replay, origin, seen, rejected)
    select ${id}, n, false, ${json(sql, ORIGIN)}, int8multirange(int8range(1, ${records + 1})), ${rejected}::text::int8multirange
    from generate_series(2, ${runs}::int) n`;
  await sql`
    insert into hourly_activity (pipeline_id, hour, stored, rejected)
    select ${id}, date_trunc('hour', now(), 'UTC') - make_interval(hours => n), 4000 + n * n % 3000, n * n % 170
    from generate_series(0, 24 * 365) n`;
}

/** Each payload is about 245 bytes, and has an escape in it. */
async function fillRecords(sql: Sql, id: number, records: number): Promise<void> {
  for (let from = 1; from <= records; from += ROWS_IN_STATEMENT) {
    await sql`
      insert into record_versions (pipeline_id, seq, batch_id, change, kind, record_id, payload, size, hash, position)
      select ${id}, n, 1 + (n - 1) / ${BATCH}, 'new', 'Json', 'L-' || n, text::json, length(text), md5(text)::uuid, json_build_object('line', n)
      from generate_series(${from}::int, ${Math.min(records, from + ROWS_IN_STATEMENT - 1)}::int) n,
        format('{"id":"L-%s","serial":73000000000%s,"line":"Line %s","site":{"city":"M\\u00fcnchen","hall":%s},"qty":%s,"started_at":"2026-03-02T06:00:00Z","note":"Checked by the early shift and found within tolerance","batch":"%s"}',
          n, n, n % 4, n % 9, n % 500, md5(n::text)) text`;
  }
}

async function fillDeadLetters(sql: Sql, id: number, deadLetters: number): Promise<void> {
  await sql`
    insert into dead_letters (pipeline_id, hash, status, kind, bytes, record_id, code, path, errors, position, seen_count, batch_id, head_seq)
    select ${id}, md5(n::text)::uuid, 'open', 'Json', convert_to(format('{"id":"B-%s","note":"%s"}', n, repeat(md5(n::text), 6)), 'UTF8'),
      'B-' || n, 'MISSING_REQUIRED_PATH', path,
      json_build_array(json_build_object('code', 'MISSING_REQUIRED_PATH', 'path', path, 'message', path || ' is required, but has no value.')),
      json_build_object('line', n), 1, 1, 0
    from generate_series(1, ${deadLetters}::int) n, lateral (select (array['/line', '/line', '/qty', '/site/city'])[1 + n % 4] as path) chosen`;
}

/** Gives a scratch store the pipeline `lots`, which holds all the rows, beside nine empty ones. */
export async function fillStore(session: Session, sizes: Sizes): Promise<void> {
  const { sql } = session.store;
  const add = (name: string): Promise<{ id: number }> => {
    const document = {
      name,
      version: "v1",
      driver: { input: "lots.jsonl" },
      record_id_paths: ["/id"],
      required_paths: ["/line"],
    };
    return addPipeline(session, { company: COMPANY, document, approve: true });
  };
  const { id } = await add("lots");
  for (let number = 1; number <= 9; number++) await add(`other-${number}`);
  await fillRuns(sql, id, sizes);
  await fillRecords(sql, id, sizes.records);
  await fillDeadLetters(sql, id, sizes.deadLetters);
  await sql`
    update pipeline_states set head_seq = ${sizes.records}, record_count = ${sizes.records}, open_dead_letters = ${sizes.deadLetters}
    where pipeline_id = ${id}`;
  await sql`vacuum analyze`;
}
