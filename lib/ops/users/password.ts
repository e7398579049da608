import { hashPassword, verifyPassword } from "better-auth/crypto";
import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { invalid } from "../../interface/validate.ts";
import { findPasswordHash, savePasswordHash } from "../../store/access/users.ts";
import { throttled } from "../access/throttle.ts";
import type { Actor, UserActor } from "../session.ts";
import { installationVerb } from "../verb.ts";
import { emailAddress, newPassword } from "./fields.ts";
import { requireUser } from "./require.ts";

export const setPassword = installationVerb({
  name: "user.set_password",
  summary: "Give a user a new password, and sign them out everywhere.",
  needs: "administrator",
  input: z.strictObject({ email: emailAddress, password: newPassword }),
  async run({ sql }, { email, password }) {
    await savePasswordHash(sql, (await requireUser(sql, email)).id, await hashPassword(password));
  },
  audit: ({ email }) => ({ subject: email }),
});

function asUser(actor: Actor): UserActor {
  if (actor.kind === "user") return actor;
  throw new RootlineError("NOT_A_USER", "Only a user who is signed in has a password.", { kind: "invalid" });
}

export const changePassword = installationVerb({
  name: "account.set_password",
  summary: "Change your own password, and sign out everywhere.",
  needs: "anyone signed in",
  input: z.strictObject({ current: z.string().max(1000), password: newPassword }),
  // Outside the transaction, so that a wrong guess stays counted.
  async check({ sql, actor }, { current }) {
    const { email, id } = asUser(actor);
    const hash = await findPasswordHash(sql, email);
    if (hash && (await throttled(sql, { email, client: id }, () => verifyPassword({ hash, password: current }))))
      return;
    const message = hash ? "This is not your password." : "You have no password. An administrator can give you one.";
    throw invalid("The request", [{ code: "PASSWORD_WRONG", path: "/current", message }]);
  },
  async run({ sql, actor }, { password }) {
    const { id, email } = asUser(actor);
    await savePasswordHash(sql, id, await hashPassword(password));
    return { email };
  },
  audit: (_input, { email }) => ({ subject: email }),
});
