import { index, integer, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { big, instant } from "../columns.ts";
import { runs } from "./runs.ts";

/** The idempotency keys of pushes. A key commits with its records, and its run holds their counts. */
export const pushKeys = pgTable(
  "push_keys",
  {
    pipelineId: integer().notNull(),
    key: text().notNull(),
    bodyHash: text().notNull(),
    runId: big()
      .notNull()
      .references(() => runs.id, { onDelete: "cascade" }),
    usedAt: instant().notNull().defaultNow(),
  },
  (table) => [
    primaryKey({ columns: [table.pipelineId, table.key] }),
    index().on(table.runId),
    index().on(table.pipelineId, table.usedAt),
  ],
);
