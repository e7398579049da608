import { z } from "zod";
import { nonBlank, positive, rules } from "../../interface/fields.ts";
import { driverFields } from "../driver-fields.ts";
import { resilienceFields } from "../resilience.ts";

const TLS_MODES = ["disable", "require", "verify-full"] as const;

const pool = z.strictObject({
  min_connections: positive("DB_POOL_MIN_CONNECTIONS_INVALID").default(1).describe("Checked, but without effect."),
  max_connections: positive("DB_POOL_MAX_CONNECTIONS_INVALID").default(10).describe("Checked, but without effect."),
});

const fields = z.strictObject({
  kind: z.enum(["sqlite", "postgres", "mysql"]).default("sqlite").describe("The database. MariaDB is mysql."),
  connection: nonBlank("DB_CONNECTION_EMPTY").describe(
    "SQLite: a file. Postgres: a URL or a key=value string. MySQL: a URL.",
  ),
  query: nonBlank("DB_QUERY_EMPTY").describe("One statement that reads. Each row becomes a record."),
  postgres_tls_mode: z
    .enum(TLS_MODES)
    .optional()
    .describe("require encrypts, and verify-full also checks the certificate. Default: the sslmode, else disable."),
  mysql_tls_mode: z
    .enum(TLS_MODES)
    .optional()
    .describe("require encrypts, and verify-full also checks the certificate. Default: the ssl-mode, else disable."),
  ca_file: nonBlank("DB_CA_FILE_EMPTY")
    .optional()
    .describe("A PEM file with the private authority that signed the server's certificate."),
  timeout_ms: positive("DB_TIMEOUT_INVALID")
    .max(2_000_000_000)
    .default(600_000)
    .describe("How long a server may send nothing while rows are awaited."),
  pool: pool
    .optional()
    .describe("Accepted for ROOTSYS's interfaces. It has no effect, since a read holds one connection."),
  ...resilienceFields("DB"),
});

export type DbSettings = z.output<typeof fields>;

const settings = fields.check(
  rules<DbSettings>((db, report) => {
    for (const kind of ["postgres", "mysql"] as const) {
      const key = `${kind}_tls_mode` as const;
      if (db[key] === undefined || db.kind === kind) continue;
      report(`DB_TLS_MODE_ONLY_FOR_${kind.toUpperCase()}`, [key], `It applies only to the kind "${kind}". Remove it.`);
    }
    if (db.kind === "sqlite" && db.ca_file !== undefined) {
      report("DB_CA_FILE_UNSUPPORTED_FOR_SQLITE", ["ca_file"], "SQLite is a file and has no certificate. Remove it.");
    }
    if (db.kind === "sqlite" && db.pool) {
      report("DB_POOL_UNSUPPORTED_FOR_SQLITE", ["pool"], "SQLite is a file and has no pool. Remove it.");
    }
    if (db.pool && db.pool.max_connections > 0 && db.pool.min_connections > db.pool.max_connections) {
      report("DB_POOL_MIN_GT_MAX", ["pool"], "min_connections is above max_connections. Lower it.");
    }
  }),
);

export const dbConfig = z.strictObject({
  kind: z.literal("db").describe("Reads the rows of a query."),
  ...driverFields,
  db: settings.describe("The database and the query."),
});

export type DbConfig = z.output<typeof dbConfig>;
