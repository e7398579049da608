import { errorCode, RootlineError } from "../base/errors.ts";

/** Postgres's classes for a broken connection and a shutdown, then the driver's codes and the system's. */
const UNREACHABLE =
  /^(?:08...|57P0[1-3]|25P03|CONNECTION_(?:CLOSED|ENDED|DESTROYED)|CONNECT_TIMEOUT|ECONN\w+|EPIPE|ETIMEDOUT|E(?:HOST|NET)UNREACH)$/;

const KEPT = "All that was committed is kept.";

/**
 * Puts a failure of the store's server into words, and leaves any other error as it is. Sources and sinks explain
 * their own connections' failures, so a raw one is the store's.
 */
export function explainStoreError(cause: unknown): unknown {
  const code = cause instanceof RootlineError ? "" : (errorCode(cause) ?? "");
  const explained = (name: string, message: string): RootlineError => new RootlineError(name, message, { cause });
  if (code === "53100")
    return explained("STORE_DISK_FULL", `The database's disk is full. ${KEPT} Free some space and run it again.`);
  if (code === "QUERY_TIMEOUT")
    return explained("STORE_TIMED_OUT", `The database did not answer in time. ${KEPT} Check its load and the network.`);
  if (code === "53300")
    return explained("STORE_TOO_BUSY", "The database has no connection to spare. Raise its max_connections.");
  if (UNREACHABLE.test(code))
    return explained("STORE_UNREACHABLE", `The connection to the database was lost. ${KEPT} Check that it is running.`);
  return cause;
}
