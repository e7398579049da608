"use client";

import { type ReactNode, useState } from "react";
import { RoleField } from "../../../../_access/fields.tsx";
import { Button } from "../../../../_kit/button.tsx";
import { useCloseDialog } from "../../../../_kit/dialog.tsx";
import { Form, FormButtons, SelectField, Submit, TextField } from "../../../../_kit/form.tsx";
import { createTokenAction } from "./actions.ts";

function NewToken({ token }: { token: string }): ReactNode {
  return (
    <>
      <TextField
        name="token"
        label="Copy it now. It is never shown again."
        hint="Send it in a header, as Authorization: Bearer TOKEN."
        className="font-mono text-xs"
        value={token}
        readOnly
        autoFocus
        onFocus={(event) => event.target.select()}
      />
      <Button variant="primary" className="self-end" onClick={useCloseDialog()}>
        Done
      </Button>
    </>
  );
}

export function TokenForm({ company }: { company: string }): ReactNode {
  const [token, setToken] = useState<string>();
  if (token) return <NewToken token={token} />;
  return (
    <Form action={createTokenAction.bind(null, company)} onDone={setToken}>
      <TextField name="name" label="Name" hint="What it is for, such as line-3. The audit log shows it." required />
      <RoleField />
      <SelectField name="days" label="Valid">
        <option value="">Until it is revoked</option>
        {[7, 30, 90, 365].map((days) => (
          <option key={days} value={days}>
            For {days} days
          </option>
        ))}
      </SelectField>
      <FormButtons>
        <Submit>Create token</Submit>
      </FormButtons>
    </Form>
  );
}
