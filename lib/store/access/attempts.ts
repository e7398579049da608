import type { Sql } from "../../../db/connect.ts";
import { onlyRow, shortHash } from "../values.ts";

/** Counts an attempt in one statement, so that attempts made at once cannot slip past a limit together. */
export async function countAttempt(
  sql: Sql,
  key: string,
  windowMinutes: number,
): Promise<{ count: number; minutesLeft: number }> {
  await sql`delete from password_attempts where expires_at <= now()`;
  return onlyRow(
    await sql<{ count: number; minutesLeft: number }[]>`
      insert into password_attempts as a (key, count, expires_at)
      values (${shortHash(key)}, 1, now() + make_interval(mins => ${windowMinutes}::int))
      on conflict (key) do update set count = a.count + 1
      returning count, ceil(extract(epoch from expires_at - now()) / 60)::int as minutes_left`,
  );
}

export async function uncountAttempt(sql: Sql, key: string): Promise<void> {
  await sql`update password_attempts set count = count - 1 where key = ${shortHash(key)} and count > 0`;
}
