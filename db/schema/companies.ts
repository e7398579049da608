import { boolean, integer, pgTable, primaryKey, text, uuid } from "drizzle-orm/pg-core";
import { instant } from "../columns.ts";

export const companies = pgTable("companies", {
  id: integer().primaryKey().generatedAlwaysAsIdentity(),
  slug: text().notNull().unique(),
  name: text().notNull(),
  isSample: boolean().notNull().default(false),
  /** Makes redaction hashes differ between companies. */
  salt: uuid().notNull().defaultRandom(),
  createdAt: instant().notNull().defaultNow(),
});

/** The allowlist. */
export const approvals = pgTable(
  "approvals",
  {
    companyId: integer()
      .notNull()
      .references(() => companies.id, { onDelete: "cascade" }),
    name: text().notNull(),
    version: text().notNull(),
    /** Null until an interface of this name and version is first added. */
    contractHash: text(),
    approvedBy: text().notNull(),
    approvedAt: instant().notNull().defaultNow(),
  },
  (table) => [primaryKey({ columns: [table.companyId, table.name, table.version] })],
);
