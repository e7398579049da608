import { randomBytes } from "node:crypto";
import { hashPassword } from "better-auth/crypto";
import { z } from "zod";
import type { Sql } from "../../../db/connect.ts";
import { RootlineError } from "../../base/errors.ts";
import { deleteFirstUserCodes, insertFirstUserCode, isFirstUserCode } from "../../store/access/first-user-codes.ts";
import {
  countAdministrators,
  insertUser,
  lockAdministrators,
  savePasswordHash,
  type User,
} from "../../store/access/users.ts";
import { reachMilestone } from "../../store/installation/milestones.ts";
import { isOpenLocally, SHARED_MILESTONE } from "../access/local.ts";
import { installationVerb } from "../verb.ts";
import { emailAddress, newPassword, userName } from "./fields.ts";
import { requireUser } from "./require.ts";

export const FIRST_USER_HOURS = 24;

interface NewUser {
  email: string;
  name?: string;
  password?: string;
  administrator: boolean;
}

async function createUser(sql: Sql, { email, name = email, password, administrator }: NewUser): Promise<User> {
  if (!(await insertUser(sql, { email, name, isAdministrator: administrator }))) {
    throw new RootlineError("USER_EXISTS", `There is a user ${email} already.`, { kind: "conflict" });
  }
  const user = await requireUser(sql, email);
  if (password !== undefined) await savePasswordHash(sql, user.id, await hashPassword(password));
  await reachMilestone(sql, SHARED_MILESTONE);
  await deleteFirstUserCodes(sql);
  return user;
}

export const addUser = installationVerb({
  name: "user.add",
  summary: "Add a user. The first is an administrator, and from then on everyone must sign in.",
  needs: "administrator",
  input: z.strictObject({
    email: emailAddress,
    name: userName,
    password: newPassword.optional().describe("Without one, the user signs in through OIDC alone."),
    administrator: z.boolean().default(false).describe("Let the user manage the installation and every company."),
  }),
  async run({ sql }, input) {
    const isFirst = (await lockAdministrators(sql)) === 0;
    return createUser(sql, { ...input, administrator: input.administrator || isFirst });
  },
  audit: ({ email }, user) => ({ subject: email, details: { administrator: user.isAdministrator } }),
});

export const issueFirstUserCode = installationVerb({
  name: "user.first_code",
  summary: "Make the code of a one-time link, if sign-in is needed and there is no administrator.",
  needs: "administrator",
  input: z.strictObject({}),
  async run({ sql }): Promise<string | undefined> {
    if ((await isOpenLocally(sql)) || (await countAdministrators(sql)) > 0) return undefined;
    const code = randomBytes(24).toString("base64url");
    await insertFirstUserCode(sql, code, FIRST_USER_HOURS);
    return code;
  },
});

async function assertCode(sql: Sql, code: string): Promise<void> {
  if (await isFirstUserCode(sql, code)) return;
  const message =
    "This link has been used or has expired. Sign in, or if there is no administrator yet, start Rootline again for a new link.";
  throw new RootlineError("LINK_INVALID", message, { kind: "forbidden" });
}

export const addFirstUser = installationVerb({
  name: "user.add_first",
  summary: "Add the first administrator, with the code of the link that was printed at start.",
  needs: "anyone",
  input: z.strictObject({ code: z.string(), email: emailAddress, name: userName, password: newPassword }),
  // Also before the lock, so that a stranger cannot take it.
  check: ({ sql }, { code }) => assertCode(sql, code),
  async run({ sql }, { code, ...user }) {
    await lockAdministrators(sql);
    await assertCode(sql, code);
    return createUser(sql, { ...user, administrator: true });
  },
  audit: ({ email }) => ({ subject: email }),
});
