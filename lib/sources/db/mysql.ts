import { once } from "node:events";
import type { TLSSocket } from "node:tls";
import mysql, { type Connection, type FieldPacket, type QueryError, type TypeCast } from "mysql2";
import { errorCode } from "../../base/errors.ts";
import { dbError, type Failure, noRowsError } from "../../clients/database/failures.ts";
import { Link } from "../../clients/database/link.ts";
import { serverOf } from "../../clients/database/server.ts";
import { utcText } from "../incremental-cursor.ts";
import type { SourceContext } from "../source.ts";
import { cursorHeldBy, type Encode, encoderFor, needsRawBytes, type Value } from "./mysql-values.ts";
import { RowQueue } from "./row-queue.ts";
import { memberPrefixes, type Rows } from "./rows.ts";
import type { DbSettings } from "./settings.ts";
import { type Dialect, earlierDate, planStatement, type Statement } from "./statement.ts";

/** The server must not take a slow store for a dead client, nor cut the result short at a default limit. */
const PREPARE_SESSION = [
  "SET SESSION time_zone = '+00:00', net_write_timeout = 86400, sql_select_limit = 18446744073709551615",
  "SET SESSION TRANSACTION READ ONLY",
];

const DIALECT: Dialect = {
  quoting: /(#.*|--(?=\s|$).*|\/\*(?!M?!)[\s\S]*?\*\/)|'(?:[^'\\]|\\[\s\S])*'|"(?:[^"\\]|\\[\s\S])*"|`[^`]*`/g,
  since(reference, since, { holds }) {
    // A bare string would be compared as a double.
    if (holds === "number") return { sql: `${reference} >= CAST(? AS DECIMAL(65, 30))`, values: [since.text] };
    if (holds === "timestamp") {
      const sql = `${reference} >= CAST(? AS DATETIME(6)) OR ${reference} < '0001-01-01'`;
      return { sql, values: [utcText(since)] };
    }
    const date = earlierDate(since);
    return date ? { sql: `${reference} >= ? OR ${reference} < '1'`, values: [date] } : undefined;
  },
};

/** By the server's error number. */
const FAILURES: [number[], Failure][] = [
  [[1045, 1130, 1698, 1820, 1862, 3118, 4151], "DB_LOGIN_FAILED"],
  [[1044, 1046, 1049], "DB_DATABASE_UNKNOWN"],
  [[1142, 1143, 1227, 1370], "DB_PERMISSION_DENIED"],
  [[1792], "DB_QUERY_WRITES"],
  [[1317, 1969, 3024], "DB_QUERY_STOPPED"],
  [[3159], "DB_TLS_REQUIRED"],
  [[1053, 1158, 1159, 1160, 1161, 1927, 4031], "CONNECTION_LOST"],
  [[1040, 1203, 1205, 1213, 1226, 1412], "DB_BUSY"],
];

function explain(error: unknown, link: Link): Error {
  const { label } = link.server;
  const { errno = 0, message } = error as QueryError;
  const code = errorCode(error);
  if (code === "HANDSHAKE_NO_SSL_SUPPORT") return dbError("DB_TLS_UNAVAILABLE", label);
  if (code === "PROTOCOL_CONNECTION_LOST") return dbError("CONNECTION_LOST", label);
  if (errno < 1000) return link.explain(error);
  return dbError(FAILURES.find(([numbers]) => numbers.includes(errno))?.[1] ?? "DB_QUERY_FAILED", label, message);
}

async function connect(link: Link, encrypted = link.server.tls.level !== "disable"): Promise<Connection> {
  const { endpoints, user, password, database, tls } = link.server;
  const [{ host, port }] = endpoints;
  const checks = { rejectUnauthorized: tls.level.startsWith("verify"), verifyIdentity: tls.level === "verify-full" };
  const ssl = encrypted ? { ...(await link.tlsFiles()), ...checks } : undefined;
  // The client gives TLS no name for an IP address, and Node would then check the certificate against "localhost".
  const stream = Object.assign(await link.dial(endpoints[0]), { _host: host });
  const connection = mysql.createConnection({
    stream,
    host,
    port,
    user,
    password,
    database,
    ssl,
    connectTimeout: 0,
    flags: ["-LOCAL_FILES"],
    supportBigNumbers: true,
    bigNumberStrings: true,
    dateStrings: true,
    jsonStrings: true,
    rowsAsArray: true,
  });
  connection.on("error", () => {});
  try {
    await once(connection, "connect");
    return connection;
  } catch (error) {
    if (tls.level === "prefer" && errorCode(error) === "HANDSHAKE_NO_SSL_SUPPORT") return connect(link, false);
    // The client overwrites the code that says what is wrong with a certificate. The socket still has it.
    const code = (connection as unknown as { stream: Partial<TLSSocket> }).stream.authorizationError;
    throw code && checks.rejectUnauthorized && error instanceof Error ? Object.assign(error, { code }) : error;
  }
}

function describe(connection: Connection, query: string): Promise<FieldPacket[]> {
  return new Promise((resolve, reject) => {
    connection.prepare(query, (error, statement) => {
      if (error) reject(error);
      else resolve((statement as unknown as { columns: FieldPacket[] }).columns);
    });
  });
}

/** As a prepared statement, since the text protocol rounds a FLOAT to six digits. */
function streamRows(connection: Connection, { sql, values }: Statement, declared: FieldPacket[]): RowQueue {
  const queue = new RowQueue(connection);
  const prefixes = memberPrefixes(declared.map(({ name }) => name));
  const typeNames = mysql.Types as unknown as Record<number, string>;
  const rawBytes: TypeCast = (field, next) => (needsRawBytes(field.type) ? field.buffer() : next());
  const typeCast = declared.some(({ columnType = 0 }) => needsRawBytes(typeNames[columnType])) ? rawBytes : true;
  let encoders: Encode[] = [];
  connection.on("error", (error) => queue.end(error));
  connection
    .execute({ sql, typeCast }, values)
    .on("fields", (fields: unknown) => {
      encoders = (fields as FieldPacket[]).map((field, index) => encoderFor(field, declared[index] ?? field));
    })
    .on("result", (result) => {
      const row = result as unknown as (Value | null)[];
      let text = "{";
      for (let column = 0; column < row.length; column++) {
        const value = row[column] ?? null;
        text += `${prefixes[column]}${value === null ? null : encoders[column]?.(value)}`;
      }
      queue.add(`${text}}`);
    })
    .on("error", (error) => queue.end(error))
    .on("end", () => queue.end());
  return queue;
}

/** A server that is still sorting or waiting for a lock would not notice a closed socket. */
async function kill(link: Link, { threadId }: Connection): Promise<void> {
  const killer = (await connect(link)).promise();
  await killer.query("KILL ?", [threadId]).finally(() => killer.end());
}

export async function* read(settings: DbSettings, context: SourceContext): AsyncGenerator<Rows, void, void> {
  const link = new Link(serverOf(settings), settings.timeout_ms, context);
  let farewell = async (): Promise<void> => {};
  try {
    const connection = await link.wait(connect(link), link.server.connectTimeoutMs);
    farewell = () => kill(link, connection);
    for (const sql of PREPARE_SESSION) await link.wait(connection.promise().query(sql));
    const declared = await link.wait(describe(connection, settings.query));
    if (declared.length === 0) throw noRowsError();
    const columns = declared.map((field) => ({ name: field.name, holds: cursorHeldBy(field) }));
    const statement = planStatement(settings.query, columns, DIALECT, context);
    const queue = streamRows(connection, statement, declared);
    farewell = () => (queue.hasEnded ? connection.promise().end() : kill(link, connection));
    for await (const texts of queue.batches(link)) yield { texts, inCursorOrder: statement.inCursorOrder };
  } catch (error) {
    throw context.signal.aborted ? error : explain(error, link);
  } finally {
    await link.close(farewell);
  }
}
