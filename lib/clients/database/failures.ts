import { RootlineError } from "../../base/errors.ts";
import { TransientError } from "../../base/retry.ts";

const FAILURES = {
  DB_LOGIN_FAILED: ["refused the login", "Check the user and password, and that this machine may connect"],
  DB_DATABASE_UNKNOWN: ["cannot open the database", "Check its name, and that the user has access to it"],
  DB_PERMISSION_DENIED: ["denied the query", "Grant the user SELECT on what it reads"],
  DB_QUERY_WRITES: ["refused the query", "A source only reads, so use a SELECT that changes and locks nothing"],
  DB_QUERY_FAILED: ["cannot run the query", "Check the SQL in /driver/db/query"],
  DB_QUERY_STOPPED: ["stopped the query", "Check its time limit for this user, or read less with incremental"],
  DB_TLS_REQUIRED: ["takes only encrypted connections", "Set the TLS mode to require or verify-full"],
  DB_TLS_UNAVAILABLE: ["does not offer TLS", "Turn it on in the server, or set the TLS mode to disable"],
  DB_FILE_INVALID: ["cannot be read", "Check that it is a whole, unencrypted SQLite file"],
  DB_FOLDER_READ_ONLY: ["cannot be opened", "A database in WAL mode needs a folder that this user may write to"],
  DB_BUSY: ["cannot serve the query now", "Try again later, or raise retry.max_attempts"],
  CONNECTION_LOST: ["closed the connection", "Check the server's log and any proxy or firewall"],
} as const;

export type Failure = keyof typeof FAILURES;

/** "Postgres at db:5432 refused the login: <its own words>. Check …" */
export function dbError(code: Failure, label: string, detail?: string): RootlineError {
  const [what, advice] = FAILURES[code];
  const message = `${label} ${what}${detail ? `: ${detail.replace(/\.$/, "")}` : ""}. ${advice}.`;
  return code === "DB_BUSY" || code === "CONNECTION_LOST"
    ? new TransientError(code, message)
    : new RootlineError(code, message);
}

/** Found before the statement runs, so even one that a read-only transaction would allow has no effect. */
export function noRowsError(): RootlineError {
  const message =
    "The statement in /driver/db/query gives no rows, so it was not run. A source only reads: use a SELECT.";
  return new RootlineError("DB_QUERY_WRITES", message, { kind: "invalid" });
}
