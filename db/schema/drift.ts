import { index, integer, json, pgTable, text } from "drizzle-orm/pg-core";
import { big, instant } from "../columns.ts";
import { pipelines } from "./pipelines.ts";

/** The fields and types that a pipeline's reads have seen, which the next read is compared with. */
export const fieldBaselines = pgTable("field_baselines", {
  pipelineId: integer()
    .primaryKey()
    .references(() => pipelines.id, { onDelete: "cascade" }),
  baseline: json().notNull(),
});

export const driftChanges = pgTable(
  "drift_changes",
  {
    id: big().primaryKey().generatedAlwaysAsIdentity(),
    pipelineId: integer()
      .notNull()
      .references(() => pipelines.id, { onDelete: "cascade" }),
    /** No foreign key, since a change that nobody has accepted outlasts its run. */
    runId: big().notNull(),
    change: json().notNull(),
    foundAt: instant().notNull().defaultNow(),
    acceptedBy: text(),
    acceptedAt: instant(),
  },
  (table) => [index().on(table.pipelineId, table.acceptedAt)],
);
