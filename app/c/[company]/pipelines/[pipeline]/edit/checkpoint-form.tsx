"use client";

import { type ReactNode, useState } from "react";
import { Field, Form, FormButtons, Submit } from "../../../../../_kit/form.tsx";
import { JsonEditor } from "../../../../../_kit/json-editor.tsx";
import type { Result } from "../../../../../_kit/result.ts";

export function CheckpointForm(props: { text: string; action(form: FormData): Promise<Result> }): ReactNode {
  const [text, setText] = useState(props.text);
  return (
    <Form action={props.action} done="The checkpoint is set.">
      <Field name="checkpoint" label="Checkpoint" hint="With incremental reads, the next run starts at the cursor.">
        {(control) => <JsonEditor framed {...control} value={text} onChange={setText} />}
      </Field>
      <FormButtons>
        <Submit>Set checkpoint</Submit>
      </FormButtons>
    </Form>
  );
}
