import { Pause, Pencil, Play, Rewind } from "lucide-react";
import type { ReactNode } from "react";
import type { Sink } from "../../../../../lib/ops/sinks/list.ts";
import { ActionButton, ButtonLink } from "../../../../_kit/button.tsx";
import { Confirm } from "../../../../_kit/confirm.tsx";
import { Dialog } from "../../../../_kit/dialog.tsx";
import { Form, FormButtons, SelectField, Submit, TextField } from "../../../../_kit/form.tsx";
import { companyPath } from "../../../../_kit/paths.ts";
import { deleteSinkAction, rewindSinkAction, setSinkPausedAction } from "../actions.ts";
import { TestButton } from "./test-button.tsx";

interface Props {
  company: string;
  sink: Sink;
}

function RewindDialog({ company, sink }: Props): ReactNode {
  return (
    <Dialog
      title={`Rewind ${sink.name}`}
      trigger={
        <>
          <Rewind /> Rewind
        </>
      }
    >
      <Form action={rewindSinkAction.bind(null, company, sink.name)} done="Rewound">
        <p className="text-muted">The receiver gets these versions again, under the same ids.</p>
        <SelectField name="pipeline" label="Pipeline">
          <option value="">All</option>
          {sink.routes.map(({ pipeline }) => (
            <option key={pipeline} value={pipeline}>
              {pipeline}
            </option>
          ))}
        </SelectField>
        <TextField name="since" label="Since" placeholder="The beginning" hint="Such as 2h, or 2026-03-01T08:00:00Z." />
        <FormButtons>
          <Submit>Send again</Submit>
        </FormButtons>
      </Form>
    </Dialog>
  );
}

export function OperatorControls({ company, sink }: Props): ReactNode {
  const { name, paused } = sink;
  return (
    <>
      <TestButton company={company} sink={name} />
      <ActionButton action={setSinkPausedAction.bind(null, company, name, !paused)}>
        {paused ? <Play /> : <Pause />} {paused ? "Resume" : "Pause"}
      </ActionButton>
      <RewindDialog company={company} sink={sink} />
    </>
  );
}

export function AdminControls({ company, sink: { name } }: Props): ReactNode {
  return (
    <>
      <ButtonLink href={companyPath(company, "/sinks/edit", { name })}>
        <Pencil /> Edit
      </ButtonLink>
      <Confirm
        variant="danger"
        trigger="Delete"
        title={`Delete ${name}?`}
        submit="Delete sink"
        action={deleteSinkAction.bind(null, company, name)}
      >
        It stops delivering and forgets how far it came. What it delivered stays with the receiver.
      </Confirm>
    </>
  );
}
