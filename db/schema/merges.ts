import { index, integer, json, pgTable, primaryKey, text, uuid } from "drizzle-orm/pg-core";
import { big, byteText } from "../columns.ts";
import { pipelines } from "./pipelines.ts";

export const mergeInputs = pgTable(
  "merge_inputs",
  {
    id: integer().primaryKey().generatedAlwaysAsIdentity(),
    mergeId: integer()
      .notNull()
      .references(() => pipelines.id, { onDelete: "cascade" }),
    place: integer().notNull(),
    pipelineId: integer()
      .notNull()
      .references(() => pipelines.id, { onDelete: "cascade" }),
    /** The merge has read the input's log up to here. */
    cursor: big().notNull().default(0),
  },
  (table) => [index().on(table.mergeId), index().on(table.pipelineId)],
);

/** What each input record gives a merge, by key, so that a change touches only its own keys. It can be rebuilt. */
export const mergeRows = pgTable(
  "merge_rows",
  {
    seq: big().notNull(),
    mergeId: integer().notNull(),
    inputId: integer().notNull(),
    place: integer().notNull(),
    part: integer().notNull(),
    size: integer().notNull(),
    /** Set, in place of a key and a payload, to remember the dead letter that the record became. */
    deadLetterHash: uuid(),
    key: byteText(),
    recordId: byteText().notNull(),
    kind: text(),
    payload: json(),
  },
  (table) => [
    index("merge_rows_by_key").on(table.mergeId, table.key, table.place, table.seq, table.part),
    index("merge_rows_by_record").on(table.inputId, table.recordId),
  ],
);

/** Keys whose rows have changed since their record was last written. */
export const mergeStaleKeys = pgTable(
  "merge_stale_keys",
  { mergeId: integer().notNull(), key: byteText().notNull() },
  (table) => [primaryKey({ columns: [table.mergeId, table.key] })],
);
