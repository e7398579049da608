import type { Sql } from "../../../db/connect.ts";
import { type Fragment, json } from "../values.ts";
import { hasRetries, routes } from "./routes.ts";
import type { SinkError, StoredSink } from "./select.ts";

// Each write here is one statement, so a runner that freezes holds no lock.

/** The right to deliver to a sink. One runner holds it at a time. */
export interface Lease extends StoredSink {
  token: string;
  revision: number;
  failures: number;
  refusalsInARow: number;
  company: string;
}

export const LEASE_MS = 10_000;

function after(sql: Sql, milliseconds: number): Fragment {
  return sql`now() + ${milliseconds}::float8 * interval '1 ms'`;
}

/** The condition for the lease's sink, unless another runner took it or it was paused, edited or rewound since. */
export function isHeld(sql: Sql, { id, token, revision }: Lease): Fragment {
  return sql`id = ${id} and lease_token = ${token}::uuid and revision = ${revision}`;
}

/** Takes the lease of every sink that has work to do and no deliverer. */
export function leaseDueSinks(sql: Sql): Promise<Lease[]> {
  return sql<Lease[]>`
    with due as materialized (
      select id from sinks due
      where not paused and coalesce(lease_until < now(), true) and coalesce(retry_at <= now(), true)
        and (failures > 0 or tidy_at <= now() or exists (
          select from ${routes(sql)} r where r.sink_id = due.id and (r.cursor < r.head_seq or ${hasRetries(sql)})))
      for no key update skip locked)
    update sinks s set lease_token = gen_random_uuid(), lease_until = ${after(sql, LEASE_MS)}
    from due, companies c where s.id = due.id and c.id = s.company_id
    returning s.id, s.company_id, s.name, document, trusted, lease_token as token, revision, failures, refusals_in_a_row,
      c.slug as company`;
}

export async function renewLease(sql: Sql, lease: Lease): Promise<boolean> {
  return (await sql`update sinks set lease_until = ${after(sql, LEASE_MS)} where ${isHeld(sql, lease)}`).count > 0;
}

export async function releaseLease(sql: Sql, { id, token }: Lease): Promise<void> {
  await sql`update sinks set lease_token = null, lease_until = null where id = ${id} and lease_token = ${token}::uuid`;
}

export async function saveFailure(sql: Sql, lease: Lease, error: SinkError, waitMs: number): Promise<void> {
  await sql`
    update sinks set failures = failures + 1, failing_since = coalesce(failing_since, now()),
      retry_at = ${after(sql, waitMs)}, last_error = ${json(sql, error)}, last_error_at = now()
    where ${isHeld(sql, lease)}`;
}

/** The assignments that end a sink's backoff. */
export function recovered(sql: Sql): Fragment {
  return sql`failures = 0, failing_since = null, retry_at = null`;
}

export async function saveSuccess(sql: Sql, lease: Lease): Promise<void> {
  await sql`
    update sinks set ${recovered(sql)}, tidy_at = case when tidy_at is not null then now() + interval '1 minute' end
    where ${isHeld(sql, lease)}`;
}
