import { z } from "zod";
import { castHintFields, checkCastHints } from "../../interface/cast-fields.ts";
import { duration, nonBlank, pointer, positive, rules } from "../../interface/fields.ts";
import { CAST_TYPES } from "../../record/cast/index.ts";
import { batchSize, sinkFields } from "../sink.ts";

/** The columns that every table has, with their types. */
export const OWN_COLUMNS = {
  pipeline: "text",
  record_id: "text",
  version_id: "text",
  seq: "bigint",
  ingested_at: "timestamptz",
};

const NAME_RULE = "Postgres takes a name of 1 to 63 bytes, without a control character.";

/** Postgres would silently shorten a longer one. */
function isName(name: string): boolean {
  return name !== "" && Buffer.byteLength(name) <= 63 && !/[\p{Cc}\p{Cs}]/u.test(name);
}

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone }));
  } catch {
    return false;
  }
}

const columnKeys = z.strictObject({
  path: pointer().describe("Take the value at this pointer."),
  as: z
    .enum([...CAST_TYPES, "json"])
    .default("string")
    .describe("The column's type."),
  ...castHintFields,
  timezone: z
    .string()
    .refine(isTimeZone, "It is not a known time zone. Use one such as Europe/Berlin or UTC.")
    .optional()
    .describe("For a timestamp: the zone of a value that names none. Without it, such a record is set aside."),
});

export type ColumnRule = z.output<typeof columnKeys>;

const column = columnKeys.check(rules<ColumnRule>((rule, report) => checkCastHints(rule, "SINK", report)));

const columns = z
  .record(
    z.string(),
    z.preprocess((rule) => (typeof rule === "string" ? { path: rule } : rule), column),
  )
  .check(
    rules<Record<string, ColumnRule>>((byName, report) => {
      for (const name of Object.keys(byName)) {
        if (!isName(name)) report("SINK_COLUMN_INVALID", [name], NAME_RULE);
        if (Object.hasOwn(OWN_COLUMNS, name))
          report("SINK_COLUMN_INVALID", [name], "Every table has this column already. Choose another name.");
      }
    }),
  );

export const postgresSettings = z.strictObject({
  kind: z.literal("postgres").describe("Keeps a table with a row for each current record."),
  ...sinkFields,
  connection: nonBlank("DB_CONNECTION_EMPTY").describe("A URL or a key=value string. Its sslmode turns TLS on."),
  schema: z.string().refine(isName, NAME_RULE).default("public").describe("The table's schema."),
  table: z.string().refine(isName, NAME_RULE).describe("The table. It is created if it is missing."),
  columns: columns.optional().describe("Each a pointer or a rule. The default is one json column, envelope."),
  prune: z
    .strictObject({
      max_age: duration().optional().describe("Delete the rows that were ingested longer ago than this."),
      max_count: positive("SINK_PRUNE_COUNT_INVALID").optional().describe("Keep only this many of the newest rows."),
    })
    .optional()
    .describe("Deletes old rows from the table."),
  ca_file: nonBlank("DB_CA_FILE_EMPTY").optional().describe("A PEM file of the authority that signed the server."),
  timeout_ms: positive("DB_TIMEOUT_INVALID").max(600_000).default(60_000).describe("How long a statement may take."),
  batch_size: batchSize(2000),
});

export type PostgresSettings = z.output<typeof postgresSettings>;
