import { headers } from "next/headers";
import { cache } from "react";
import { connect } from "../../db/connect.ts";
import { RootlineError } from "../../lib/base/errors.ts";
import { identify } from "../../lib/ops/access/identify.ts";
import type { Session } from "../../lib/ops/session.ts";

// Next loads this module once for each bundle and each reload, and all of them share one pool.
const shared = globalThis as { rootlineStore?: Session["store"] };

function openStore(): Session["store"] {
  const url = process.env.DATABASE_URL;
  if (url) return { sql: connect(url), url };
  throw new RootlineError("SETTING_INVALID", "The dashboard has no database. Start it with `rootline start`.");
}

/** Who is making this request, for pages, actions and routes alike. Nothing else in the dashboard makes a session. */
export const currentSession = cache(async (): Promise<Session> => {
  const sent = await headers();
  shared.rootlineStore ??= openStore();
  return { store: shared.rootlineStore, actor: await identify(shared.rootlineStore, new Headers(sent)) };
});
