import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { RootlineError } from "../../lib/base/errors.ts";
import { identify } from "../../lib/ops/access/identify.ts";
import type { Actor } from "../../lib/ops/session.ts";
import { interruptSignal } from "../interrupt.ts";
import { type CommandSession, withSession } from "../session.ts";
import { RunStarter } from "./run-starter.ts";
import { createMcpServer } from "./server.ts";

/** It is asked for each call, so that a revoked token stops at once. */
async function currentActor({ store, actor }: CommandSession): Promise<Actor> {
  const token = process.env.ROOTLINE_TOKEN?.trim();
  if (token === undefined) return actor;
  const holder = /^\w[\w-]*$/.test(token) && (await identify(store, new Headers({ authorization: `Bearer ${token}` })));
  if (holder && holder.kind === "token") return holder;
  const message = "ROOTLINE_TOKEN is not a valid API token. It may have expired or been revoked.";
  throw new RootlineError("SIGN_IN_REQUIRED", message, { kind: "unauthenticated" });
}

/** Serves until the client closes standard input. */
export function serveMcp({ allowWrites }: { allowWrites?: boolean }): Promise<void> {
  const closed = Promise.withResolvers<unknown>();
  interruptSignal().addEventListener("abort", closed.resolve);
  process.stdin.once("end", closed.resolve);
  return withSession(async (session) => {
    await currentActor(session);
    await using runs = new RunStarter(session.store);
    const server = createMcpServer(
      async () => ({ store: session.store, actor: await currentActor(session) }),
      allowWrites ? runs : undefined,
    );
    await server.connect(new StdioServerTransport());
    await closed.promise;
    await server.close();
  });
}
