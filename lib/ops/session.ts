import type { Transactor } from "../../db/connect.ts";

/** Who is asking. Each of these acts as the installation's administrator. */
export type Actor = { kind: "command line" } | { kind: "dashboard" } | { kind: "system" };

/** What every verb is called with. */
export interface Session {
  /** Given a transaction in place of the pool, several verbs commit together. */
  store: { sql: Transactor; url: string };
  actor: Actor;
  /** The caller will execute the runs that it queues, so no runner takes them. */
  executesRuns?: boolean;
}

/** How the actor appears on runs, approvals and in the audit log. */
export function actorName(actor: Actor): string {
  return actor.kind;
}
