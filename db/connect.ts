import postgres from "postgres";

/** A pool, a reserved connection or a transaction: whatever can run a query. */
export type Sql = postgres.ISql;
export type Pool = postgres.Sql;
/** A pool, or a transaction, inside which `begin` makes a savepoint. */
export type Transactor = Sql & Pick<postgres.TransactionSql, "begin">;

/** An open store. The address serves those who need a connection of their own. */
export interface Store {
  sql: Pool;
  url: string;
}

const INT8 = 20;

/**
 * Connects to Rootline's own store. Columns come back in camelCase, and `bigint` as a number: here it only counts.
 * A payload must be selected as `::text`, since `json` is parsed with doubles.
 */
export function connect(url: string, options: postgres.Options<Record<string, never>> = {}): Pool {
  return postgres(url, {
    max: 10,
    connect_timeout: 10,
    idle_timeout: 60,
    keep_alive: 10,
    onnotice: () => {},
    transform: { column: { from: postgres.toCamel } },
    ...options,
    types: { bigint: { to: INT8, from: [INT8], parse: Number, serialize: String } },
    connection: { application_name: "rootline", jit: "off", ...options.connection },
  }) as Pool;
}
