import { index, integer, json, pgTable, text, uuid } from "drizzle-orm/pg-core";
import { big, instant } from "../columns.ts";

/** Things that happen once in a store's life, such as setting up the sample. */
export const milestones = pgTable("milestones", {
  name: text().primaryKey(),
  reachedAt: instant().notNull().defaultNow(),
});

export const runners = pgTable("runners", {
  id: uuid().primaryKey(),
  host: text().notNull(),
  startedAt: instant().notNull().defaultNow(),
  heartbeatAt: instant().notNull().defaultNow(),
});

/** It has no foreign key, so that it outlives a deleted company. */
export const auditLog = pgTable(
  "audit_log",
  {
    id: big().primaryKey().generatedAlwaysAsIdentity(),
    at: instant().notNull().defaultNow(),
    companyId: integer(),
    actor: text().notNull(),
    action: text().notNull(),
    subject: text().notNull(),
    details: json(),
  },
  (table) => [index().on(table.companyId, table.id)],
);
