import { integer, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { big, instant } from "../columns.ts";
import { pipelines } from "./pipelines.ts";

/** What a pipeline's ended reads add up to, by how they ended. It outlasts the runs, so a metric never falls. */
export const runTotals = pgTable(
  "run_totals",
  {
    pipelineId: integer()
      .notNull()
      .references(() => pipelines.id, { onDelete: "cascade" }),
    status: text().notNull(),
    runs: big().notNull(),
    milliseconds: big().notNull(),
    lastFinishedAt: instant().notNull(),
    new: big().notNull(),
    changed: big().notNull(),
    unchanged: big().notNull(),
    filtered: big().notNull(),
    rejected: big().notNull(),
    deleted: big().notNull(),
  },
  (table) => [primaryKey({ columns: [table.pipelineId, table.status] })],
);
