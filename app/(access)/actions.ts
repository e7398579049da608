"use server";

import { headers } from "next/headers";
import { redirect } from "next/navigation";
import { signOut } from "../../lib/ops/access/sign-in.ts";
import { addFirstUser, addUser } from "../../lib/ops/users/add.ts";
import { changePassword, setPassword } from "../../lib/ops/users/password.ts";
import { deleteUser, setAdministrator } from "../../lib/ops/users/standing.ts";
import { setCookies, signInAndGo } from "../_access/cookies.ts";
import type { Result } from "../_kit/result.ts";
import { act, formText } from "../_server/act.ts";
import { currentSession } from "../_server/session.ts";

function account(form: FormData): { email: string; name: string | undefined; password: string } {
  return {
    email: formText(form, "email"),
    name: formText(form, "name") || undefined,
    password: formText(form, "password"),
  };
}

export async function signInAction(next: string, form: FormData): Promise<Result> {
  return signInAndGo(formText(form, "email"), formText(form, "password"), next);
}

export async function signOutAction(): Promise<Result> {
  await setCookies(await signOut((await currentSession()).store, new Headers(await headers())));
  redirect("/sign-in");
}

export async function addFirstUserAction(code: string, form: FormData): Promise<Result> {
  const user = account(form);
  return act(addFirstUser, { code, ...user }, () => signInAndGo(user.email, user.password, "/"));
}

/** Ends the open local mode, and keeps the reader in. */
export async function addOwnUserAction(form: FormData): Promise<Result> {
  const user = account(form);
  return act(addUser, user, () => signInAndGo(user.email, user.password, "/users"));
}

export async function addUserAction(form: FormData): Promise<Result> {
  const user = account(form);
  return act(addUser, { ...user, password: user.password || undefined, administrator: form.has("administrator") });
}

export async function deleteUserAction(email: string): Promise<Result> {
  return act(deleteUser, { email });
}

export async function setAdministratorAction(email: string, administrator: boolean): Promise<Result> {
  return act(setAdministrator, { email, administrator });
}

export async function setPasswordAction(email: string, form: FormData): Promise<Result> {
  return act(setPassword, { email, password: formText(form, "password") });
}

/** The change ends every session, so this browser gets a new one. */
export async function changePasswordAction(form: FormData): Promise<Result> {
  const password = formText(form, "password");
  const input = { current: formText(form, "current"), password };
  return act(changePassword, input, ({ email }) => signInAndGo(email, password, "/account?changed=1"));
}
