import type { ReactNode } from "react";
import { getCheckpoint } from "../../../../../../lib/ops/pipelines/checkpoint.ts";
import { Confirm } from "../../../../../_kit/confirm.tsx";
import { Dialog } from "../../../../../_kit/dialog.tsx";
import { Section } from "../../../../../_kit/layout.tsx";
import { PayloadView } from "../../../../../_kit/payload.tsx";
import { load } from "../../../../../_server/load.ts";
import { resetCheckpointAction, setCheckpointAction } from "../../../_editor/actions.ts";
import { CheckpointForm } from "./checkpoint-form.tsx";

export async function CheckpointSection({
  company,
  pipeline,
}: {
  company: string;
  pipeline: string;
}): Promise<ReactNode> {
  const { checkpoint } = await load(getCheckpoint, { company, pipeline });
  const text = JSON.stringify(checkpoint ?? { cursor: "" }, null, 2);
  const actions = (
    <>
      <Dialog small trigger="Set" aria-label="Set the checkpoint" title="Set the checkpoint">
        <CheckpointForm text={text} action={setCheckpointAction.bind(null, company, pipeline)} />
      </Dialog>
      <Confirm
        small
        disabled={checkpoint === null}
        trigger="Reset"
        aria-label="Reset the checkpoint"
        title="Reset the checkpoint?"
        submit="Reset"
        done="The next run reads from the top."
        action={resetCheckpointAction.bind(null, company, pipeline)}
      >
        The next run reads the source from the top. Stored records stay, and count as unchanged if they are.
      </Confirm>
    </>
  );
  return (
    <Section
      flush
      title="Checkpoint"
      description="Where the next run goes on. A change takes effect at once."
      actions={actions}
    >
      {checkpoint === null ? (
        <p className="p-4 text-muted">There is none, so the next run reads from the top.</p>
      ) : (
        <PayloadView payload={{ kind: "Json", text }} />
      )}
    </Section>
  );
}
