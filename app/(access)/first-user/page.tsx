import type { Metadata } from "next";
import type { ReactNode } from "react";
import { EntryFrame } from "../../_access/entry-frame.tsx";
import { OwnAccountFields } from "../../_access/fields.tsx";
import { Form, Submit } from "../../_kit/form.tsx";
import { type RouteProps, readAddress } from "../../_server/address.ts";
import { addFirstUserAction } from "../actions.ts";

export const metadata: Metadata = { title: "The first administrator" };

export default async function FirstUserPage(props: RouteProps): Promise<ReactNode> {
  const { query } = await readAddress(props);
  return (
    <EntryFrame title="Welcome to Rootline">
      <p className="text-muted">Create the first administrator, who can then add the other users.</p>
      <Form action={addFirstUserAction.bind(null, query.code ?? "")}>
        <OwnAccountFields />
        <Submit>Create and sign in</Submit>
      </Form>
    </EntryFrame>
  );
}
