import type { Sql } from "../../../db/connect.ts";

const LIFETIME = "24 hours";

export interface PushKey {
  pipelineId: number;
  key: string;
  bodyHash: string;
}

export interface UsedKey {
  bodyHash: string;
  runId: number;
}

export async function findPushKey(sql: Sql, { pipelineId, key }: PushKey): Promise<UsedKey | undefined> {
  const [used] = await sql<UsedKey[]>`
    select body_hash, run_id from push_keys
    where pipeline_id = ${pipelineId} and key = ${key} and used_at > now() - ${LIFETIME}::interval`;
  return used;
}

/** Call it in the transaction that stores the push's records. It also clears the pipeline's expired keys. */
export async function savePushKey(sql: Sql, { pipelineId, key, bodyHash }: PushKey, runId: number): Promise<void> {
  await sql`delete from push_keys where pipeline_id = ${pipelineId} and used_at <= now() - ${LIFETIME}::interval`;
  await sql`
    insert into push_keys (pipeline_id, key, body_hash, run_id) values (${pipelineId}, ${key}, ${bodyHash}, ${runId})`;
}
