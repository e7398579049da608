import type { Sql } from "../../../db/connect.ts";
import type { RetentionPolicy } from "../../interface/retention.ts";
import { json } from "../values.ts";

export type Removed = Record<"versions" | "deadLetters" | "runs", number>;

export interface Retention {
  policy: RetentionPolicy;
  /** When a runner last applied it, and what that removed. */
  appliedAt: Date | null;
  removed: Removed | null;
}

export async function loadRetention(sql: Sql, companyId: number): Promise<Retention> {
  const [row] = await sql<Retention[]>`
    select policy, applied_at, removed from retention_policies where company_id = ${companyId}`;
  return row ?? { policy: {}, appliedAt: null, removed: null };
}

/** It is due at once. */
export async function savePolicy(sql: Sql, companyId: number, policy: RetentionPolicy): Promise<void> {
  await sql`
    insert into retention_policies (company_id, policy) values (${companyId}, ${json(sql, policy)})
    on conflict (company_id) do update set policy = excluded.policy, due_at = now()`;
}

export interface DuePolicy {
  companyId: number;
  policy: RetentionPolicy;
}

/** Takes one company whose policy is due, and makes it due again in an hour. */
export async function takeDuePolicy(sql: Sql): Promise<DuePolicy | undefined> {
  const [due] = await sql<DuePolicy[]>`
    update retention_policies set due_at = now() + interval '1 hour'
    where company_id = (
      select company_id from retention_policies where due_at <= now() order by due_at limit 1 for update skip locked)
    returning company_id, policy`;
  return due;
}

export async function saveRemoved(sql: Sql, companyId: number, removed: Removed): Promise<void> {
  await sql`
    update retention_policies set applied_at = now(), removed = ${json(sql, removed)} where company_id = ${companyId}`;
}
