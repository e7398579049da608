import { connect, type Pool } from "../db/connect.ts";

/** How long a runner waits for the answer to a short query, and Postgres for a runner that is inside a transaction. */
export const PATIENCE_SECONDS = 10;

/**
 * Connections with deadlines on both sides. Without them, a query on a connection that has gone silent would stop its
 * duty for good, and a frozen runner would keep its row locks from the others.
 */
export function connectRunner(url: string, querySeconds = PATIENCE_SECONDS): Pool {
  return connect(url, {
    query_timeout: querySeconds,
    connection: { idle_in_transaction_session_timeout: PATIENCE_SECONDS * 1000 },
  });
}
