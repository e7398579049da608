// The shapes that verbs return, for pages, which may not import the store.
export type { Company } from "../store/companies/companies.ts";
export type { DeadLetter } from "../store/dead-letters/select.ts";
export type { DeadLetterStatus } from "../store/dead-letters/selection.ts";
export type { Pipeline } from "../store/pipelines/select.ts";
export type { Version } from "../store/records/read-log.ts";
export type { Run, RunStatus } from "../store/runs/select.ts";
