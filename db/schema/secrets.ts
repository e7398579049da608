import { boolean, integer, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { bytea, instant } from "../columns.ts";
import { companies } from "./companies.ts";

export const secrets = pgTable(
  "secrets",
  {
    companyId: integer()
      .notNull()
      .references(() => companies.id, { onDelete: "cascade" }),
    name: text().notNull(),
    /** AES-256-GCM: the nonce, the tag, then the ciphertext. */
    sealed: bytea().notNull(),
    /** An administrator set it. */
    trusted: boolean().notNull().default(false),
    updatedBy: text().notNull(),
    updatedAt: instant().notNull().defaultNow(),
  },
  (table) => [primaryKey({ columns: [table.companyId, table.name] })],
);
