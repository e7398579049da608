"use client";

import type { ReactNode } from "react";
import { Field, Form, FormButtons, Submit, TextField } from "../../../../_kit/form.tsx";
import { setSecretAction } from "../actions.ts";

/** The value is a masked text area, since a password field would drop the line breaks of a key or a certificate. */
export function SecretForm({ company, name }: { company: string; name?: string }): ReactNode {
  return (
    <Form action={setSecretAction.bind(null, company)} done="Saved.">
      {name ? (
        <input type="hidden" name="name" value={name} />
      ) : (
        <TextField name="name" label="Name" className="font-mono" />
      )}
      <Field name="value" label="Value" hint="It is stored encrypted, and never shown again.">
        {(control) => (
          <textarea
            {...control}
            rows={2}
            autoComplete="off"
            spellCheck={false}
            className="control font-mono [-webkit-text-security:disc]"
          />
        )}
      </Field>
      <FormButtons>
        <Submit>Save secret</Submit>
      </FormButtons>
    </Form>
  );
}
