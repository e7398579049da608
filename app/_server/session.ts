import { connection } from "next/server";
import { connect } from "../../db/connect.ts";
import { RootlineError } from "../../lib/base/errors.ts";
import type { Session } from "../../lib/ops/session.ts";

// Next loads this module once for each bundle and each reload, and all of them share one pool.
const shared = globalThis as { rootlineStore?: Session["store"] };

function openStore(): Session["store"] {
  const url = process.env.DATABASE_URL;
  if (url) return { sql: connect(url), url };
  throw new RootlineError("SETTING_INVALID", "The dashboard has no database. Start it with `rootline start`.");
}

/** Who is making this request. Nothing else in the dashboard makes a session. */
export async function currentSession(): Promise<Session> {
  await connection();
  shared.rootlineStore ??= openStore();
  return { store: shared.rootlineStore, actor: { kind: "dashboard" } };
}
