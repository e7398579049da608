import { RootlineError } from "../../lib/base/errors.ts";
import type { Role } from "../../lib/base/roles.ts";
import { removeMember, setMember } from "../../lib/ops/members/members.ts";
import { addUser } from "../../lib/ops/users/add.ts";
import { listUsers } from "../../lib/ops/users/list.ts";
import { setPassword } from "../../lib/ops/users/password.ts";
import { deleteUser, setAdministrator } from "../../lib/ops/users/standing.ts";
import { askSecret } from "../ask-secret.ts";
import type { JsonFlag } from "../flags.ts";
import { note, print, printTable } from "../print.ts";
import { report } from "../report.ts";
import { withSession } from "../session.ts";

export interface AddFlags extends JsonFlag {
  name?: string;
  administrator?: boolean;
  /** False after --no-password. */
  password: boolean;
}

async function askPassword(email: string): Promise<string> {
  const password = await askSecret(`Password for ${email}`);
  if (!process.stdin.isTTY || password === (await askSecret("Once more"))) return password;
  throw new RootlineError("PASSWORDS_DIFFER", "The two passwords differ, so nothing was changed. Try again.");
}

export async function add(email: string, flags: AddFlags): Promise<void> {
  const { name, administrator } = flags;
  const password = flags.password ? await askPassword(email) : undefined;
  report(flags, await withSession((session) => addUser(session, { email, name, password, administrator })), (user) => {
    if (user.isAdministrator) print(`Added ${user.email} as an administrator. The dashboard needs a sign-in.`);
    else print(`Added ${user.email}. Next: rootline user grant ${user.email} COMPANY viewer|operator|admin`);
  });
}

export async function list(flags: JsonFlag): Promise<void> {
  report(flags, await withSession((session) => listUsers(session, {})), (users) => {
    if (users.length === 0) return note("There are no users yet. Add one with: rootline user add EMAIL");
    const rows = users.map(({ email, name, isAdministrator, roles }) => {
      const standing = [
        ...(isAdministrator ? ["administrator"] : []),
        ...roles.map((each) => `${each.role} of ${each.company}`),
      ];
      return [email, name, standing.join(", ") || "-"];
    });
    printTable(["USER", "NAME", "ROLES"], rows);
  });
}

export async function remove(email: string): Promise<void> {
  await withSession((session) => deleteUser(session, { email }));
  print(`Deleted ${email}. Any API tokens that they created stay valid until they are revoked.`);
}

export async function password(email: string): Promise<void> {
  const password = await askPassword(email);
  await withSession((session) => setPassword(session, { email, password }));
  print(`${email} has a new password, and is signed out everywhere.`);
}

export async function grant(email: string, company: string, role: Role): Promise<void> {
  await withSession((session) => setMember(session, { company, email, role }));
  print(`${email} has the ${role} role in ${company}.`);
}

export async function revoke(email: string, company: string): Promise<void> {
  await withSession((session) => removeMember(session, { company, email }));
  print(`${email} is no longer a member of ${company}.`);
}

export async function makeAdministrator(email: string, administrator: boolean): Promise<void> {
  await withSession((session) => setAdministrator(session, { email, administrator }));
  print(`${email} is ${administrator ? "an" : "no longer an"} administrator.`);
}
