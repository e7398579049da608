import { index, integer, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { big, bytea, instant } from "../columns.ts";
import { companies } from "./companies.ts";

/** Files are kept here, so that a runner on any machine can read them. */
export const uploads = pgTable(
  "uploads",
  {
    id: big().primaryKey().generatedAlwaysAsIdentity(),
    companyId: integer()
      .notNull()
      .references(() => companies.id, { onDelete: "cascade" }),
    /** What a driver's `upload` calls it. Of several, the last counts. Null for a file that serves one run. */
    name: text(),
    filename: text().notNull(),
    /** Both are null until all of it has arrived. */
    size: big(),
    sha256: text(),
    uploadedBy: text().notNull(),
    uploadedAt: instant().notNull().defaultNow(),
  },
  (table) => [index().on(table.companyId, table.name)],
);

export const uploadChunks = pgTable(
  "upload_chunks",
  {
    uploadId: big()
      .notNull()
      .references(() => uploads.id, { onDelete: "cascade" }),
    /** The place of its first byte in the file. */
    start: big().notNull(),
    bytes: bytea().notNull(),
  },
  (table) => [primaryKey({ columns: [table.uploadId, table.start] })],
);
