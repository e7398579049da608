import { sql } from "drizzle-orm";
import { boolean, index, integer, json, pgTable, primaryKey, text, unique, uuid } from "drizzle-orm/pg-core";
import { big, byteText, instant } from "../columns.ts";
import { companies } from "./companies.ts";
import { pipelines } from "./pipelines.ts";

export const sinks = pgTable(
  "sinks",
  {
    id: integer().primaryKey().generatedAlwaysAsIdentity(),
    companyId: integer()
      .notNull()
      .references(() => companies.id, { onDelete: "cascade" }),
    name: text().notNull(),
    /** As it was given, without its defaults. */
    document: json().notNull(),
    /** The names of the pipelines that it follows. Empty means all. */
    route: text().array().notNull(),
    /** An administrator wrote its settings, so they may reach past the company. */
    trusted: boolean().notNull(),
    paused: boolean().notNull().default(false),
    /** Rises with each pause, edit and rewind, which voids what a delivery under way would save. */
    revision: integer().notNull().default(0),
    leaseToken: uuid(),
    leaseUntil: instant(),
    /** Failed attempts since the last success. */
    failures: integer().notNull().default(0),
    refusalsInARow: integer().notNull().default(0),
    failingSince: instant(),
    retryAt: instant(),
    lastError: json(),
    lastErrorAt: instant(),
    lastDeliveredAt: instant(),
    /** When it is next pruned or rotated, even with nothing to deliver. Null if it never is. */
    tidyAt: instant(),
  },
  (table) => [unique().on(table.companyId, table.name)],
);

/** How far a sink has read a pipeline's log. Without a row it is at the start. */
export const sinkCursors = pgTable(
  "sink_cursors",
  {
    sinkId: integer()
      .notNull()
      .references(() => sinks.id, { onDelete: "cascade" }),
    pipelineId: integer()
      .notNull()
      .references(() => pipelines.id, { onDelete: "cascade" }),
    cursor: big().notNull(),
    delivered: big().notNull(),
  },
  (table) => [primaryKey({ columns: [table.sinkId, table.pipelineId] })],
);

/** The versions that a sink refused for good. */
export const setAsideVersions = pgTable(
  "set_aside_versions",
  {
    id: big().primaryKey().generatedAlwaysAsIdentity(),
    sinkId: integer()
      .notNull()
      .references(() => sinks.id, { onDelete: "cascade" }),
    pipelineId: integer()
      .notNull()
      .references(() => pipelines.id, { onDelete: "cascade" }),
    seq: big().notNull(),
    recordId: byteText().notNull(),
    error: json().notNull(),
    refusedAt: instant().notNull().defaultNow(),
    retrying: boolean().notNull().default(false),
  },
  (table) => [
    unique().on(table.pipelineId, table.seq, table.sinkId),
    index().on(table.sinkId, table.id),
    index("set_aside_versions_retrying").on(table.sinkId, table.pipelineId, table.seq).where(sql`retrying`),
  ],
);

/** A company without a row keeps everything. */
export const retentionPolicies = pgTable("retention_policies", {
  companyId: integer()
    .primaryKey()
    .references(() => companies.id, { onDelete: "cascade" }),
  policy: json().notNull(),
  /** When a runner next applies it. */
  dueAt: instant().notNull().defaultNow(),
  appliedAt: instant(),
  /** What that last pass removed. */
  removed: json(),
});
