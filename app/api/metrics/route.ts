import { connection } from "next/server";
import { scrapeMetrics } from "../../../lib/ops/metrics/scrape.ts";
import { currentSession } from "../../_server/session.ts";
import { problemOf } from "../_http/problem.ts";

export async function GET(): Promise<Response> {
  await connection();
  try {
    const { contentType, text } = await scrapeMetrics(await currentSession(), {});
    return new Response(text, { headers: { "content-type": contentType, "cache-control": "no-store" } });
  } catch (error) {
    return problemOf(error);
  }
}
