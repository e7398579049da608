import { z } from "zod";
import type { Sql } from "../../../db/connect.ts";
import { RootlineError } from "../../base/errors.ts";
import {
  deleteUser as deleteUserRow,
  lockAdministrators,
  saveAdministrator,
  type User,
} from "../../store/access/users.ts";
import { installationVerb } from "../verb.ts";
import { emailAddress } from "./fields.ts";
import { requireUser } from "./require.ts";

/** The user, unless the installation would have no administrator without them. */
async function requireDispensable(sql: Sql, email: string): Promise<User> {
  const administrators = await lockAdministrators(sql);
  const user = await requireUser(sql, email);
  if (!user.isAdministrator || administrators > 1) return user;
  const message = `${email} is the last administrator. Make another user an administrator first.`;
  throw new RootlineError("LAST_ADMINISTRATOR", message, { kind: "conflict" });
}

export const deleteUser = installationVerb({
  name: "user.delete",
  summary: "Delete a user, with their roles and sessions.",
  needs: "administrator",
  input: z.strictObject({ email: emailAddress }),
  run: async ({ sql }, { email }) => deleteUserRow(sql, (await requireDispensable(sql, email)).id),
  audit: ({ email }) => ({ subject: email }),
});

export const setAdministrator = installationVerb({
  name: "user.set_administrator",
  summary: "Make a user an administrator of the installation, or no longer one.",
  needs: "administrator",
  input: z.strictObject({ email: emailAddress, administrator: z.boolean() }),
  async run({ sql }, { email, administrator }) {
    const user = await (administrator ? requireUser : requireDispensable)(sql, email);
    await saveAdministrator(sql, user.id, administrator);
  },
  audit: ({ email, administrator }) => ({ subject: email, details: { administrator } }),
});
