import type { Sql } from "../../../db/connect.ts";
import { type Payload, payloadBytes } from "../../record/payload.ts";
import { type DeadLetterSelection, selected } from "./selection.ts";

/** A commit locks this row before any dead letter, so all else must too, or the two would deadlock. */
export async function lockPipelineState(sql: Sql, pipelineId: number): Promise<void> {
  await sql`select from pipeline_states where pipeline_id = ${pipelineId} for update`;
}

export async function countOpened(sql: Sql, pipelineId: number, opened: number): Promise<void> {
  await sql`update pipeline_states set open_dead_letters = open_dead_letters + ${opened} where pipeline_id = ${pipelineId}`;
}

/**
 * Discards the first `limit` open dead letters of a selection, or reopens as many closed ones. Gives how many.
 * The caller holds the pipeline's state, and keeps its count of open ones right.
 */
export async function moveDeadLetters(
  sql: Sql,
  pipelineId: number,
  selection: DeadLetterSelection,
  { to, limit }: { to: "discarded" | "open"; limit: number },
): Promise<number> {
  const movable = to === "open" ? sql`d.status <> 'open'` : sql`d.status = 'open'`;
  const moved = await sql`
    update dead_letters set status = ${to}, closed_at = ${to === "open" ? sql`null` : sql`now()`}
    where id = any(array(select d.id from dead_letters d where ${selected(sql, pipelineId, selection)} and ${movable} limit ${limit}))`;
  return moved.count;
}

/** Null takes a fix back. */
export async function saveFix(sql: Sql, id: number, fix: Payload | null): Promise<void> {
  await sql`update dead_letters set fix_kind = ${fix?.kind ?? null}, fix_bytes = ${fix && payloadBytes(fix)} where id = ${id}`;
}
