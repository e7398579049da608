import type { Sql } from "../../../db/connect.ts";

/** True for the one transaction that reaches the milestone first. */
export async function reachMilestone(sql: Sql, name: string): Promise<boolean> {
  const inserted = await sql`insert into milestones (name) values (${name}) on conflict do nothing`;
  return inserted.count === 1;
}

export async function hasReachedMilestone(sql: Sql, name: string): Promise<boolean> {
  return (await sql`select from milestones where name = ${name}`).count === 1;
}
