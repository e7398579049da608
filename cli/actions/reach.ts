import { resolve } from "node:path";
import { addGrant, listGrants, revokeGrant } from "../../lib/ops/grants/grants.ts";
import type { Grant } from "../../lib/store/access/grants.ts";
import type { JsonFlag } from "../flags.ts";
import { print, printTable } from "../print.ts";
import { report } from "../report.ts";
import { withSession } from "../session.ts";

function fullName(kind: Grant["kind"], given: string): string {
  return kind === "variable" || given === "" ? given : resolve(given);
}

export async function grant(company: string, kind: Grant["kind"], given: string): Promise<void> {
  const name = fullName(kind, given);
  await withSession((session) => addGrant(session, { company, kind, name }));
  print(`Granted the ${kind} ${name} to ${company}.`);
}

export async function revoke(company: string, kind: Grant["kind"], given: string): Promise<void> {
  const name = fullName(kind, given);
  await withSession((session) => revokeGrant(session, { company, kind, name }));
  print(`The ${kind} ${name} is no longer granted to ${company}.`);
}

export async function list(company: string, flags: JsonFlag): Promise<void> {
  report(flags, await withSession((session) => listGrants(session, { company })), ({ folder, grants }) => {
    const rows = grants.map(({ kind, name, grantedBy }) => [kind, name, grantedBy]);
    printTable(["KIND", "NAME", "GRANTED BY"], [["own folder", folder, "-"], ...rows]);
  });
}
