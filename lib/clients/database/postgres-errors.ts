import postgres from "postgres";
import { errorCode, type RootlineError } from "../../base/errors.ts";
import { dbError, type Failure } from "./failures.ts";
import type { Link } from "./link.ts";

/** By SQLSTATE. The first that matches counts. */
const FAILURES: [RegExp, Failure][] = [
  [/^28/, "DB_LOGIN_FAILED"],
  [/^3D000/, "DB_DATABASE_UNKNOWN"],
  [/^42501/, "DB_PERMISSION_DENIED"],
  [/^25006/, "DB_QUERY_WRITES"],
  [/^57014/, "DB_QUERY_STOPPED"],
  [/^08P01/, "DB_QUERY_FAILED"],
  [/^08|^57P0[125]|^25P03/, "CONNECTION_LOST"],
  [/^40|^53300|^57P03|^55000|^55P03/, "DB_BUSY"],
];

/** The sentence for any failure of the client. */
export function postgresError(error: unknown, link: Link): RootlineError {
  const { label, tls } = link.server;
  const cause = error instanceof Error && error.cause instanceof postgres.PostgresError ? error.cause : error;
  if (cause instanceof postgres.PostgresError) {
    const { code, message, hint } = cause;
    const mayNeedTls = code === "28000" && tls.level === "disable" && /no encryption|SSL off/.test(message);
    const failure = FAILURES.find(([pattern]) => pattern.test(code))?.[1] ?? "DB_QUERY_FAILED";
    const more = mayNeedTls ? "It may want postgres_tls_mode" : hint;
    return dbError(failure, label, more ? `${message}. ${more}` : message);
  }
  return /^CONNECTION_(?:CLOSED|DESTROYED|ENDED)$/.test(errorCode(error) ?? "")
    ? dbError("CONNECTION_LOST", label)
    : link.explain(error);
}
