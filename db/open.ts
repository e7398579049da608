import { join } from "node:path";
import { RootlineError } from "../lib/base/errors.ts";
import { ensureSecretKey } from "../lib/base/secret-key.ts";
import { homeFolder } from "../lib/base/settings.ts";
import { connect, type Pool } from "./connect.ts";
import { joinServer } from "./embedded/server.ts";
import { migrate } from "./migrate.ts";
import { connectOutside } from "./outside.ts";

const CLOSE_TIMEOUT_SECONDS = 5;

export interface Database {
  sql: Pool;
  url: string;
  /** Starts the embedded server again if it has died. An outside server is left to its operator. */
  revive(): Promise<void>;
  close(): Promise<void>;
}

async function reachOutside(url: string): Promise<Database> {
  const sql = await connectOutside(url);
  return { sql, url, revive: async () => {}, close: () => sql.end({ timeout: CLOSE_TIMEOUT_SECONDS }) };
}

async function reachEmbedded(): Promise<Database> {
  const server = await joinServer(join(homeFolder(), "postgres"));
  const url = await server.ensureRunning();
  const sql = connect(url);
  return {
    sql,
    url,
    async revive() {
      if ((await server.ensureRunning()) === url) return;
      throw new RootlineError(
        "EMBEDDED_POSTGRES_MOVED",
        "The embedded database died, and another program took its port. Start Rootline again.",
      );
    },
    close: () => sql.end({ timeout: CLOSE_TIMEOUT_SECONDS }).finally(server.leave),
  };
}

/** The server in DATABASE_URL, or else the embedded one, with its tables as they are. */
export function reachDatabase(): Promise<Database> {
  return process.env.DATABASE_URL ? reachOutside(process.env.DATABASE_URL) : reachEmbedded();
}

/** The store, migrated and ready for use. */
export async function openDatabase(): Promise<Database> {
  const database = await reachDatabase();
  try {
    if (!process.env.DATABASE_URL) ensureSecretKey();
    await migrate(database.sql);
    return database;
  } catch (error) {
    await database.close();
    throw error;
  }
}
