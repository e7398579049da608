import { connection } from "next/server";
import { connect, type Pool } from "../../../db/connect.ts";

// One connection of its own: anyone may call this, and busy pages must not make the process look dead.
let probe: Pool | undefined;

/** 200 while the dashboard can reach its store, and else 503. It needs no sign-in, so it tells nothing more. */
export async function GET(): Promise<Response> {
  await connection();
  probe ??= connect(process.env.DATABASE_URL ?? "", { max: 1, query_timeout: 5 });
  try {
    await probe`select 1`;
    return Response.json({ status: "ok" });
  } catch {
    return Response.json({ status: "unavailable" }, { status: 503 });
  }
}
