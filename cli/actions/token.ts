import type { Role } from "../../lib/base/roles.ts";
import { createToken, listTokens, revokeToken } from "../../lib/ops/tokens/tokens.ts";
import type { JsonFlag } from "../flags.ts";
import { note, print, printTable } from "../print.ts";
import { localTime, report } from "../report.ts";
import { withSession } from "../session.ts";

export interface CreateFlags extends JsonFlag {
  role: Role;
  days?: number;
}

export async function create(company: string, name: string, flags: CreateFlags): Promise<void> {
  const { role, days } = flags;
  report(flags, await withSession((session) => createToken(session, { company, name, role, days })), ({ token }) => {
    note(`Created ${name}, with the ${role} role in ${company}. Copy it now: it is never shown again.`);
    print(token);
  });
}

export async function list(company: string, flags: JsonFlag): Promise<void> {
  report(flags, await withSession((session) => listTokens(session, { company })), (tokens) => {
    if (tokens.length === 0)
      return note(`There are no tokens yet. Create one with: rootline token create ${company} NAME`);
    printTable(
      ["TOKEN", "ROLE", "CREATED BY", "LAST USED", "EXPIRES"],
      tokens.map((each) => [
        each.name,
        each.role,
        each.createdBy,
        localTime(each.lastUsedAt),
        localTime(each.expiresAt),
      ]),
    );
  });
}

export async function revoke(company: string, name: string): Promise<void> {
  await withSession((session) => revokeToken(session, { company, name }));
  print(`Revoked ${name}.`);
}
