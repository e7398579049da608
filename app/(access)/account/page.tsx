import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { NewPasswordField } from "../../_access/fields.tsx";
import { Form, FormButtons, Submit, TextField } from "../../_kit/form.tsx";
import { Facts, PageHeader, Section } from "../../_kit/layout.tsx";
import { Notice } from "../../_kit/notice.tsx";
import { type RouteProps, readAddress } from "../../_server/address.ts";
import { currentSession } from "../../_server/session.ts";
import { PlainFrame } from "../../_shell/plain-frame.tsx";
import { UserTools } from "../../_shell/user-tools.tsx";
import { changePasswordAction } from "../actions.ts";

export const metadata: Metadata = { title: "Your account" };

export default async function AccountPage(props: RouteProps): Promise<ReactNode> {
  const { query } = await readAddress(props);
  const { actor } = await currentSession();
  if (actor.kind !== "user") redirect("/");
  const roles = [...actor.roles].map(([company, role]) => `${role} of ${company}`).join(", ");
  return (
    <PlainFrame tools={<UserTools />}>
      <PageHeader title="Your account" trail={[{ label: "Companies", href: "/" }]} />
      {query.changed && <Notice tone="good" title="Your password is changed, and your other sessions have ended." />}
      <Section title="Profile">
        <Facts
          facts={{
            Name: actor.name,
            Email: actor.email,
            Roles: actor.isAdministrator ? "Administrator" : roles || "None",
          }}
        />
      </Section>
      <Section title="Password">
        <Form action={changePasswordAction} className="flex max-w-sm flex-col gap-4">
          <TextField name="current" type="password" label="Current password" autoComplete="current-password" required />
          <NewPasswordField label="New password" />
          <FormButtons>
            <Submit>Change password</Submit>
          </FormButtons>
        </Form>
      </Section>
    </PlainFrame>
  );
}
