import { sql } from "drizzle-orm";
import { boolean, index, integer, json, pgTable, text, uniqueIndex } from "drizzle-orm/pg-core";
import { big, instant } from "../columns.ts";
import { pipelines } from "./pipelines.ts";

export const runs = pgTable(
  "runs",
  {
    id: big().primaryKey().generatedAlwaysAsIdentity(),
    pipelineId: integer()
      .notNull()
      .references(() => pipelines.id, { onDelete: "cascade" }),
    kind: text().notNull(),
    status: text().notNull().default("queued"),
    startedBy: text().notNull(),
    /** The dead letters that a replay takes. */
    selection: json(),
    /** The file that was dropped for this read. */
    uploadId: big(),
    /** The process that queued it will execute it, so no runner does. */
    attached: boolean().notNull().default(false),
    cancelRequested: boolean().notNull().default(false),
    queuedAt: instant().notNull().defaultNow(),
    startedAt: instant(),
    finishedAt: instant(),
    heartbeatAt: instant().notNull().defaultNow(),
    /** Its versions are those after `startSeq`, up to `endSeq`. */
    startSeq: big(),
    endSeq: big(),
    counts: json().notNull(),
    tallies: json().notNull().default({}),
    warnings: json().notNull().default([]),
    error: json(),
    /** It has been added to `run_totals`, and so may be pruned. */
    counted: boolean().notNull().default(false),
  },
  (table) => [
    index().on(table.pipelineId, table.id),
    index("runs_active_index").on(table.pipelineId).where(sql`status in ('queued', 'running')`),
    index("runs_uncounted_index").on(table.pipelineId).where(sql`not counted`),
    uniqueIndex("runs_one_running").on(table.pipelineId).where(sql`status = 'running'`),
    uniqueIndex("runs_one_waiting_read")
      .on(table.pipelineId)
      .where(sql`status = 'queued' and kind = 'read' and not attached and upload_id is null`),
  ],
);
