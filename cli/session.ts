import type { Store } from "../db/connect.ts";
import { openDatabase } from "../db/open.ts";
import type { Session } from "../lib/ops/session.ts";
import { explainStoreError } from "../lib/store/failures.ts";

export type CommandSession = Session & { store: Store };

/** Opens the store for one command, starting the embedded server if nothing else has. */
export async function withSession<Result>(work: (session: CommandSession) => Promise<Result>): Promise<Result> {
  const database = await openDatabase();
  try {
    return await work({ store: database, actor: { kind: "command line" } });
  } catch (error) {
    throw explainStoreError(error);
  } finally {
    await database.close();
  }
}
