import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { oidcSettings } from "../../../lib/ops/access/oidc-settings.ts";
import { localPath } from "../../_access/cookies.ts";
import { EntryFrame } from "../../_access/entry-frame.tsx";
import { Form, Submit, TextField } from "../../_kit/form.tsx";
import { RefusalNotice } from "../../_kit/notice.tsx";
import { withQuery } from "../../_kit/paths.ts";
import { refusal } from "../../_kit/result.ts";
import { type RouteProps, readAddress } from "../../_server/address.ts";
import { currentSession } from "../../_server/session.ts";
import { signInAction } from "../actions.ts";

export const metadata: Metadata = { title: "Sign in" };

/** By the `error` that a sign-in through OIDC comes back with. Its own words are never shown: anyone can make a link. */
const OIDC_FAILURES = new Map([
  ["signup_disabled", "There is no user with your address here. Ask an administrator to add you."],
  ["account_not_linked", "Your provider has not verified your email address. Verify it there, or use a password."],
  ["provider_unavailable", "The sign-in provider does not answer. Try again, or use a password."],
]);

export default async function SignInPage(props: RouteProps): Promise<ReactNode> {
  const { query } = await readAddress(props);
  const next = localPath(query.next);
  if ((await currentSession()).actor.kind !== "nobody") redirect(next);
  const message = query.error && (OIDC_FAILURES.get(query.error) ?? "Single sign-on did not work. Try again.");
  return (
    <EntryFrame title="Sign in">
      {message && <RefusalNotice refusal={refusal({ message })} />}
      <Form action={signInAction.bind(null, next)}>
        <TextField name="email" type="email" label="Email" autoComplete="username" required autoFocus />
        <TextField name="password" type="password" label="Password" autoComplete="current-password" required />
        <Submit>Sign in</Submit>
      </Form>
      {oidcSettings() && (
        <a href={withQuery("/sign-in/oidc", { next })} className="control flex items-center justify-center font-medium">
          Use single sign-on
        </a>
      )}
      <p className="text-xs text-muted">
        An administrator can give you an account or a new password. On the server, that is{" "}
        <code className="whitespace-nowrap">rootline user</code>.
      </p>
    </EntryFrame>
  );
}
