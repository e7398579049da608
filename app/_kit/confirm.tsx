"use client";

import { type ReactNode, useState } from "react";
import { Dialog, type DialogProps } from "./dialog.tsx";
import { Form, FormButtons, Submit, TextField } from "./form.tsx";
import type { Result } from "./result.ts";

interface Confirmation {
  /** It gets what was typed as the field `confirm`. */
  action(form: FormData): Promise<Result>;
  /** What the button that goes ahead says. */
  submit: string;
  /** The name that must be typed first, for what cannot be undone. */
  phrase?: string;
  done?: string;
  children: ReactNode;
}

function ConfirmForm({ action, submit, phrase, done, children }: Confirmation): ReactNode {
  const [typed, setTyped] = useState("");
  return (
    <Form action={action} done={done}>
      <div className="text-muted wrap-anywhere">{children}</div>
      {phrase && (
        <TextField
          name="confirm"
          label={
            <>
              Type <code className="wrap-anywhere">{phrase}</code> to confirm
            </>
          }
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
      )}
      <FormButtons>
        <Submit variant={phrase ? "danger" : "primary"} disabled={phrase !== undefined && typed !== phrase}>
          {submit}
        </Submit>
      </FormButtons>
    </Form>
  );
}

/** Asks before an action. Its children say what will happen. */
export function Confirm({ action, submit, phrase, done, children, ...dialog }: Confirmation & DialogProps): ReactNode {
  return (
    <Dialog {...dialog}>
      <ConfirmForm {...{ action, submit, phrase, done }}>{children}</ConfirmForm>
    </Dialog>
  );
}
