import { DatabaseSync } from "node:sqlite";
import { setTimeout as sleep } from "node:timers/promises";

const SQLITE_BUSY = 5;
const RETRY_MS = 20;

// Node has no file locks, but its SQLite has, and the system frees them when their holder is killed.
const STATEMENTS = {
  shared: "begin; select * from sqlite_schema",
  exclusive: "pragma journal_mode = off; begin exclusive",
};

export type LockMode = keyof typeof STATEMENTS;

/** Takes a lock between processes, unless one that conflicts is held. */
export function tryLock(path: string, mode: LockMode): Disposable | undefined {
  const file = new DatabaseSync(path);
  try {
    file.exec(STATEMENTS[mode]);
    return file;
  } catch (error) {
    file.close();
    if ((error as { errcode?: number }).errcode === SQLITE_BUSY) return undefined;
    throw error;
  }
}

export async function waitForLock(path: string, mode: LockMode): Promise<Disposable> {
  for (;;) {
    const lock = tryLock(path, mode);
    if (lock) return lock;
    await sleep(RETRY_MS);
  }
}
