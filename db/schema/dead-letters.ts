import { index, integer, json, pgTable, text, unique, uuid } from "drizzle-orm/pg-core";
import { big, bytea, byteText, instant } from "../columns.ts";
import { pipelines } from "./pipelines.ts";

export const deadLetters = pgTable(
  "dead_letters",
  {
    id: big().primaryKey().generatedAlwaysAsIdentity(),
    pipelineId: integer()
      .notNull()
      .references(() => pipelines.id, { onDelete: "cascade" }),
    hash: uuid().notNull(),
    status: text().notNull(),
    kind: text().notNull(),
    bytes: bytea().notNull(),
    /** A person's correction. The original stays beside it. */
    fixKind: text(),
    fixBytes: bytea(),
    recordId: byteText(),
    errors: json().notNull(),
    /** The first error's code and path, to group by. */
    code: text().notNull(),
    path: text().notNull(),
    position: json(),
    seenCount: big().notNull(),
    /** The batch that last saw it. */
    batchId: big().notNull(),
    /** The end of the log when it was first seen: versions after this are newer. */
    headSeq: big().notNull(),
    firstSeenAt: instant().notNull().defaultNow(),
    closedAt: instant(),
  },
  (table) => [
    unique().on(table.pipelineId, table.hash),
    index().on(table.pipelineId, table.status, table.id),
    index().on(table.pipelineId, table.status, table.code, table.path, table.id),
  ],
);
