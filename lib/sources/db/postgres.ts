import type { Socket } from "node:net";
import type postgres from "postgres";
import { noRowsError } from "../../clients/database/failures.ts";
import { Link } from "../../clients/database/link.ts";
import { postgresClient } from "../../clients/database/postgres-client.ts";
import { postgresError } from "../../clients/database/postgres-errors.ts";
import { serverOf } from "../../clients/database/server.ts";
import { utcText } from "../incremental-cursor.ts";
import type { SourceContext } from "../source.ts";
import { cursorHeldBy, type Encode, encoderFor, type TypeInfo } from "./postgres-values.ts";
import { RowQueue } from "./row-queue.ts";
import { memberPrefixes, type Rows } from "./rows.ts";
import type { DbSettings } from "./settings.ts";
import { type Dialect, earlierDate, planStatement } from "./statement.ts";

/**
 * Fixes how values are spelled, whatever the server's own settings. They are local to the transaction, which suits a
 * pooler. A scan that starts at the top gives a retry the rows in the same order.
 */
const BEGIN = `begin read only;
  set local timezone = 'UTC'; set local datestyle = 'ISO'; set local intervalstyle = 'postgres';
  set local bytea_output = 'hex'; set local extra_float_digits = 3; set local synchronize_seqscans = off`;

const DIALECT: Dialect = {
  quoting:
    /(--.*|\/\*[\s\S]*?\*\/)|\b[eE]'(?:[^'\\]|\\[\s\S]|'')*'|'[^']*'|"[^"]*"|(?<![\w$])(\$(?:[A-Za-z_]\w*)?\$)[\s\S]*?\2/g,
  since(reference, since, { holds }) {
    if (holds === "timestamp") return { sql: `${reference} >= $1::text::timestamptz`, values: [utcText(since)] };
    if (holds === "number") {
      // An index on an integer serves a comparison with bigint, and none with numeric.
      const type = /^-?\d{1,18}$/.test(since.text) ? "bigint" : "numeric";
      return { sql: `${reference} >= $1::text::${type}`, values: [since.text] };
    }
    const date = earlierDate(since);
    return date ? { sql: `${reference} >= $1::text OR ${reference} < '1'`, values: [date] } : undefined;
  },
};

/** The given types, and those that they are arrays of or domains over. */
async function typesOf(session: postgres.ISql, oids: number[]): Promise<Map<number, TypeInfo>> {
  const types = await session<TypeInfo[]>`
    with recursive used (oid) as (
      select unnest(${`{${oids}}`}::text::oid[])
      union
      select unnest(array[typbasetype, typelem]) from pg_catalog.pg_type join used using (oid)
    )
    select oid, typbasetype as base, typdelim as delimiter,
      case when typoutput = 'pg_catalog.array_out'::regproc then typelem else 0 end as element
    from pg_catalog.pg_type join used using (oid)`;
  return new Map(types.map((type) => [type.oid, type]));
}

function rowJson(prefixes: string[], values: readonly (string | null)[]): string {
  let text = "{";
  for (let column = 0; column < values.length; column++) text += `${prefixes[column]}${values[column]}`;
  return `${text}}`;
}

/**
 * The query runs once and the server streams it, held back by the socket alone. Fetching from a cursor instead would
 * leave the server idle between fetches, and could not bound a batch by its bytes.
 */
export async function* read(settings: DbSettings, context: SourceContext): AsyncGenerator<Rows, void, void> {
  const link = new Link(serverOf(settings), settings.timeout_ms, context);
  let lastSocket: Socket | undefined;
  const sql = postgresClient(link, (socket) => {
    lastSocket = socket;
  });
  let running: { cancel(): unknown } | undefined;
  try {
    const session = await link.wait(sql.reserve(), link.server.connectTimeoutMs);
    const socket = lastSocket as Socket;
    await link.wait(session.unsafe(BEGIN));
    const describing = session.unsafe(settings.query);
    running = describing;
    const described = (await link.wait(describing.describe())).columns ?? [];
    if (described.length === 0) throw noRowsError();
    const oids = described.map(({ type }) => type);
    const types = await link.wait(typesOf(session, oids));
    const encoders = oids.map((oid) => encoderFor(oid, types));
    const columns = described.map(({ name, type }) => ({ name, holds: cursorHeldBy(type) }));
    const prefixes = memberPrefixes(columns.map(({ name }) => name));
    const { sql: text, values, inCursorOrder } = planStatement(settings.query, columns, DIALECT, context);

    const queue = new RowQueue(socket);
    const query = session.unsafe(text, values, { simple: false });
    running = query;
    query
      .parsers((_column, index) => encoders[index] as Encode)
      .values()
      .forEach((row) => {
        queue.add(rowJson(prefixes, row));
      })
      .then(
        () => queue.end(),
        (error: unknown) => queue.end(error),
      );
    for await (const texts of queue.batches(link)) yield { texts, inCursorOrder };
  } catch (error) {
    throw context.signal.aborted ? error : postgresError(error, link);
  } finally {
    // A server that is still sorting or waiting for a lock would not notice a closed socket.
    await link.close(async () => {
      await running?.cancel();
      await sql.end({ timeout: 0 });
    });
    await sql.end({ timeout: 0 });
  }
}
