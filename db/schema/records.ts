import { sql } from "drizzle-orm";
import { boolean, index, integer, json, pgTable, primaryKey, text, unique, uuid } from "drizzle-orm/pg-core";
import { big, byteText, instant, numberSet } from "../columns.ts";
import { pipelines } from "./pipelines.ts";

/** One commit: where its records came from, and which versions and dead letters it saw. */
export const batches = pgTable(
  "batches",
  {
    id: big().primaryKey().generatedAlwaysAsIdentity(),
    pipelineId: integer()
      .notNull()
      .references(() => pipelines.id, { onDelete: "cascade" }),
    runId: big().notNull(),
    isReplay: boolean().notNull(),
    committedAt: instant().notNull().defaultNow(),
    /** The envelope's source, interface and metadata. */
    origin: json().notNull(),
    /** Of its records, so that a later read can tell that it holds the same ones. */
    fingerprint: uuid(),
    seen: numberSet().notNull().default("{}"),
    rejected: numberSet().notNull().default("{}"),
  },
  (table) => [
    index().on(table.pipelineId, table.id),
    index().on(table.runId),
    index().on(table.pipelineId, table.fingerprint, table.id).where(sql`fingerprint is not null`),
    index().using("gist", table.seen),
  ],
);

/** Each pipeline's log. It has no foreign keys, since each would cost a look-up for every row copied. */
export const recordVersions = pgTable(
  "record_versions",
  {
    seq: big().notNull(),
    batchId: big().notNull(),
    /** The next version of the same record; null on the latest. No other column ever changes. */
    replacedBy: big(),
    /** The dead letter that this version was replayed from. */
    deadLetterId: big(),
    pipelineId: integer().notNull(),
    size: integer().notNull(),
    /** Of the payload's raw text. A deletion has none, nor a kind or a payload. */
    hash: uuid(),
    change: text().notNull(),
    kind: text(),
    recordId: byteText().notNull(),
    payload: json(),
    position: json(),
    warnings: json(),
  },
  (table) => [
    primaryKey({ name: "record_versions_log", columns: [table.pipelineId, table.seq] }),
    unique("record_versions_by_id").on(table.pipelineId, table.recordId, table.replacedBy).nullsNotDistinct(),
  ],
);
