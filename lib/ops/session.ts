import type { Transactor } from "../../db/connect.ts";
import type { Role } from "../base/roles.ts";

export interface UserActor {
  kind: "user";
  id: string;
  email: string;
  name: string;
  isAdministrator: boolean;
  /** By the company's slug. */
  roles: ReadonlyMap<string, Role>;
}

interface TokenActor {
  kind: "token";
  name: string;
  /** The company's slug. */
  company: string;
  role: Role;
}

/**
 * Who is asking, as of this request. The command line, Rootline itself and the dashboard in open local mode act as the
 * installation's administrator.
 */
export type Actor = { kind: "command line" | "system" | "dashboard" } | UserActor | TokenActor | { kind: "nobody" };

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
  if (actor.kind === "user") return actor.email;
  return actor.kind === "token" ? `token ${actor.name}` : actor.kind;
}
