import { boolean, integer, json, pgTable, text, unique } from "drizzle-orm/pg-core";
import { big, instant } from "../columns.ts";
import { companies } from "./companies.ts";

export const pipelines = pgTable(
  "pipelines",
  {
    id: integer().primaryKey().generatedAlwaysAsIdentity(),
    companyId: integer()
      .notNull()
      .references(() => companies.id, { onDelete: "cascade" }),
    name: text().notNull(),
    /** The interface as it was given, without its defaults. */
    document: json().notNull(),
    driverKind: text().notNull(),
    /** An administrator wrote the driver's settings, so they may reach past the company. */
    trusted: boolean().notNull().default(false),
    schedule: json(),
    paused: boolean().notNull().default(false),
    /** The next time that the schedule names. `nextRunAt` adds the jitter, which so never accumulates. */
    nextSlotAt: instant(),
    nextRunAt: instant(),
    scheduledRuns: integer().notNull().default(0),
    createdAt: instant().notNull().defaultNow(),
    updatedAt: instant().notNull().defaultNow(),
  },
  (table) => [unique().on(table.companyId, table.name)],
);

/** What each batch changes. It is apart from `pipelines` so that a commit never blocks an edit. */
export const pipelineStates = pgTable("pipeline_states", {
  pipelineId: integer()
    .primaryKey()
    .references(() => pipelines.id, { onDelete: "cascade" }),
  writerToken: big().notNull().default(0),
  headSeq: big().notNull().default(0),
  recordCount: big().notNull().default(0),
  openDeadLetters: big().notNull().default(0),
  checkpoint: json(),
});

/** A source's small values that outlive a failed run, such as its circuit breaker. */
export const sourceMemories = pgTable("source_memories", {
  pipelineId: integer()
    .primaryKey()
    .references(() => pipelines.id, { onDelete: "cascade" }),
  memory: json().notNull(),
});
