import { integer, pgTable, primaryKey } from "drizzle-orm/pg-core";
import { big, instant } from "../columns.ts";
import { pipelines } from "./pipelines.ts";

/** What each pipeline's commits added up to in each hour, so that a chart reads no runs. */
export const hourlyActivity = pgTable(
  "hourly_activity",
  {
    pipelineId: integer()
      .notNull()
      .references(() => pipelines.id, { onDelete: "cascade" }),
    hour: instant().notNull(),
    /** New and changed records. */
    stored: big().notNull(),
    rejected: big().notNull(),
  },
  (table) => [primaryKey({ columns: [table.pipelineId, table.hour] })],
);
