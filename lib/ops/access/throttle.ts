import type { Sql } from "../../../db/connect.ts";
import { clientNetwork } from "../../base/addresses.ts";
import { RootlineError } from "../../base/errors.ts";
import { countAttempt, uncountAttempt } from "../../store/access/attempts.ts";
import { findPasswordHash } from "../../store/access/users.ts";

const WINDOW_MINUTES = 15;

/** Wrong passwords in a window. One client runs out long before the account does, so it cannot lock the owner out. */
const MOST_FAILURES = { pair: 5, client: 50, account: 50 };

/** Tries a password unless too many were wrong lately. `test` gives undefined or false for a wrong one. */
export async function throttled<Result>(
  sql: Sql,
  { email, client }: { email: string; client: string },
  test: () => Promise<Result>,
): Promise<Result> {
  // With the hash in the key, setting a new password lifts a lock.
  const account = `${email} ${await findPasswordHash(sql, email)}`;
  const limits: [key: string, most: number][] = [
    [`client ${clientNetwork(client)}`, MOST_FAILURES.client],
    [`pair ${account} ${clientNetwork(client)}`, MOST_FAILURES.pair],
    [`account ${account}`, MOST_FAILURES.account],
  ];
  for (const [key, most] of limits) {
    const { count, minutesLeft } = await countAttempt(sql, key, WINDOW_MINUTES);
    if (count <= most) continue;
    const message = `Too many wrong passwords. Try again in ${minutesLeft} min.`;
    throw new RootlineError("TOO_MANY_ATTEMPTS", message, { kind: "forbidden" });
  }
  const result = await test();
  if (result) for (const [key] of limits) await uncountAttempt(sql, key);
  return result;
}
