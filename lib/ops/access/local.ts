import type { Sql } from "../../../db/connect.ts";
import { isLoopback } from "../../base/addresses.ts";
import { dashboardAddress, publicUrl } from "../../base/settings.ts";
import { hasReachedMilestone } from "../../store/installation/milestones.ts";

/** The client's address. The web server sets it on every request, over whatever the client sent. */
export const CLIENT_HEADER = "x-rootline-client";

/** Reached with the first user and never undone, so that losing the users cannot open an installation. */
export const SHARED_MILESTONE = "shared";

const FORWARDED_FOR = ["x-forwarded-for", "x-real-ip", "cf-connecting-ip", "true-client-ip", "x-client-ip"];

/** Open local mode: nobody signs in, and only requests from this machine are served. */
export async function isOpenLocally(sql: Sql): Promise<boolean> {
  return isLoopback(dashboardAddress().host) && !publicUrl() && !(await hasReachedMilestone(sql, SHARED_MILESTONE));
}

function namesThisMachine(host: string): boolean {
  const name = /^(\[[^\]]+\]|[\w.-]+)(:\d+)?$/.exec(host.trim())?.[1];
  return isLoopback(name ?? host.trim());
}

/** Whether a request was made on this machine, and not by another site's page. Next forwards some to itself. */
export function isLocalRequest(headers: Headers): boolean {
  const host = headers.get("host") ?? "";
  const origin = headers.get("origin");
  const hops = [...FORWARDED_FOR, "x-forwarded-host"].flatMap((name) => headers.get(name)?.split(",") ?? []);
  return (
    [host, ...hops].every(namesThisMachine) &&
    !headers.has("forwarded") &&
    !headers.has("via") &&
    (origin === null || URL.parse(origin)?.host === host)
  );
}
