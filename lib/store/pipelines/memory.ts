import type { Sql } from "../../../db/connect.ts";
import type { PlainJson } from "../../record/exact-json.ts";
import { json } from "../values.ts";

export type Memory = Record<string, PlainJson>;

export async function loadMemory(sql: Sql, pipelineId: number): Promise<Memory> {
  const [row] = await sql<{ memory: Memory }[]>`select memory from source_memories where pipeline_id = ${pipelineId}`;
  return row?.memory ?? {};
}

export async function saveMemory(sql: Sql, pipelineId: number, memory: Memory): Promise<void> {
  await sql`
    insert into source_memories (pipeline_id, memory) values (${pipelineId}, ${json(sql, memory)})
    on conflict (pipeline_id) do update set memory = excluded.memory`;
}
