import { errorCode, RootlineError } from "../lib/base/errors.ts";
import type { Pool } from "./connect.ts";
import { checkServer } from "./migrate.ts";
import { connectOutside } from "./outside.ts";

const INSUFFICIENT_PRIVILEGE = "42501";

async function onServer<Result>(url: string, work: (sql: Pool) => Promise<Result>): Promise<Result> {
  const sql = await connectOutside(url);
  return work(sql).finally(() => sql.end({ timeout: 0 }));
}

/** Makes an empty database beside the one in `url`, and gives its URL. Undefined if the user may not create one. */
export async function createScratchDatabase(
  url: string,
  name: string,
  onCreate: () => void,
): Promise<string | undefined> {
  try {
    await onServer(url, async (sql) => {
      await checkServer(sql);
      onCreate();
      await sql`create database ${sql(name)} template template0 encoding 'UTF8' locale 'C'`;
    });
  } catch (error) {
    if (errorCode(error) === INSUFFICIENT_PRIVILEGE) return undefined;
    throw error;
  }
  const scratchUrl = url.replace(/^(\w+:\/\/[^/?]*)[^?]*/, `$1/${name}`);
  // A parameter of the URL or a pooler could lead back to the real store.
  const [reached] = await onServer(scratchUrl, (sql) => sql<{ name: string }[]>`select current_database() as name`);
  if (reached?.name === name) return scratchUrl;
  const message = "DATABASE_URL leads to one database, whichever its path names. Name the database in the path alone.";
  throw new RootlineError("DATABASE_URL_INVALID", message);
}

export async function dropScratchDatabase(url: string, name: string): Promise<void> {
  await onServer(url, (sql) => sql`drop database if exists ${sql(name)} with (force)`);
}
