import { boolean, index, integer, json, pgTable, text } from "drizzle-orm/pg-core";
import { big, bytea, instant } from "../columns.ts";
import { companies } from "./companies.ts";
import { pipelines } from "./pipelines.ts";

/** Where a company's alerts go, and how sending them fares. */
export const alertWebhooks = pgTable("alert_webhooks", {
  companyId: integer()
    .primaryKey()
    .references(() => companies.id, { onDelete: "cascade" }),
  sealedUrl: bytea().notNull(),
  /** All that is ever shown of the URL. */
  host: text().notNull(),
  /** An administrator set it. */
  trusted: boolean().notNull(),
  updatedBy: text().notNull(),
  updatedAt: instant().notNull().defaultNow(),
  failures: integer().notNull().default(0),
  lastError: text(),
  /** The end of the wait after a failure, or of a sender's turn. */
  sendAfter: instant().notNull().defaultNow(),
});

/** The troubles of each pipeline that its company has been told of. */
export const alertStates = pgTable("alert_states", {
  pipelineId: integer()
    .primaryKey()
    .references(() => pipelines.id, { onDelete: "cascade" }),
  companyId: integer()
    .notNull()
    .references(() => alertWebhooks.companyId, { onDelete: "cascade" }),
  troubles: json().notNull(),
});

export const alerts = pgTable(
  "alerts",
  {
    id: big().primaryKey().generatedAlwaysAsIdentity(),
    companyId: integer()
      .notNull()
      .references(() => alertWebhooks.companyId, { onDelete: "cascade" }),
    pipeline: text().notNull(),
    event: text().notNull(),
    /** JSON, since it may quote a source's NUL. */
    message: json().notNull(),
    at: instant().notNull().defaultNow(),
    sentAt: instant(),
  },
  (table) => [index().on(table.companyId, table.id)],
);
