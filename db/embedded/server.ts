import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { fileError } from "../../lib/base/errors.ts";
import { tryLock, waitForLock } from "./lock.ts";
import { adoptOrStart, askToStop, stop } from "./postmaster.ts";

export interface EmbeddedServer {
  /** Creates and starts the server as needed, and gives its URL. Call it again to revive one that died. */
  ensureRunning(): Promise<string>;
  /** Stops the server, unless another process still uses it. */
  leave(): Promise<void>;
}

/**
 * Joins the users of the Postgres server in a folder. Each user holds a shared lock, so whoever can lock that file
 * exclusively is the last. A second lock makes starts and stops take turns.
 */
export async function joinServer(folder: string): Promise<EmbeddedServer> {
  const usersLock = join(folder, "users.lock");
  const turnLock = join(folder, "turn.lock");
  const membership = await mkdir(folder, { recursive: true, mode: 0o700 })
    .then(() => waitForLock(usersLock, "shared"))
    .catch((error: unknown) => Promise.reject(fileError("write", folder, error)));

  function leaveAndFindIfLast(): boolean {
    membership[Symbol.dispose]();
    using alone = tryLock(usersLock, "exclusive");
    return alone !== undefined;
  }

  // For a process that ends without leaving, as when its output is piped into `head`. Nothing can be awaited here.
  function leaveAtExit(): void {
    using turn = existsSync(folder) ? tryLock(turnLock, "exclusive") : undefined;
    if (turn && leaveAndFindIfLast()) askToStop(folder);
  }

  return {
    async ensureRunning() {
      using _turn = await waitForLock(turnLock, "exclusive");
      const url = await adoptOrStart(folder);
      process.off("exit", leaveAtExit).once("exit", leaveAtExit);
      return url;
    },
    async leave() {
      process.off("exit", leaveAtExit);
      using _turn = await waitForLock(turnLock, "exclusive");
      if (leaveAndFindIfLast()) await stop(folder);
    },
  };
}
