// The shapes that verbs return, for pages, which may not import the store.

export type { Role } from "../base/roles.ts";
export type { LoggedEntry } from "../store/access/audit-log.ts";
export type { Grant } from "../store/access/grants.ts";
export type { Member } from "../store/access/members.ts";
export type { Token } from "../store/access/tokens.ts";
export type { User } from "../store/access/users.ts";
export type { Company } from "../store/companies/companies.ts";
export type { DeadLetter } from "../store/dead-letters/select.ts";
export type { DeadLetterStatus } from "../store/dead-letters/selection.ts";
export type { Pipeline } from "../store/pipelines/select.ts";
export type { Version } from "../store/records/read-log.ts";
export type { Run, RunStatus } from "../store/runs/select.ts";
