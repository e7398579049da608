import { KeyRound, Plus } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { listPipelines } from "../../../../../lib/ops/pipelines/list.ts";
import { listSecrets } from "../../../../../lib/ops/secrets/list.ts";
import { listSinks } from "../../../../../lib/ops/sinks/list.ts";
import { Confirm } from "../../../../_kit/confirm.tsx";
import { Dialog } from "../../../../_kit/dialog.tsx";
import { Empty, Section } from "../../../../_kit/layout.tsx";
import { Table } from "../../../../_kit/table.tsx";
import { Time } from "../../../../_kit/time.tsx";
import { type RouteProps, readAddress } from "../../../../_server/address.ts";
import { load } from "../../../../_server/load.ts";
import { deleteSecretAction } from "../actions.ts";
import { UsedBy } from "../used-by.tsx";
import { SecretForm } from "./secret-form.tsx";

export const metadata: Metadata = { title: "Secrets" };

function referenceTo(name: string): string {
  return `\${secret:${name}}`;
}

function Controls({ company, name }: { company: string; name: string }): ReactNode {
  return (
    <div className="flex justify-end gap-1">
      <Dialog small variant="quiet" trigger="Replace" aria-label={`Replace ${name}`} title={`Replace ${name}`}>
        <SecretForm company={company} name={name} />
      </Dialog>
      <Confirm
        small
        variant="quiet"
        trigger="Delete"
        aria-label={`Delete ${name}`}
        title={`Delete ${name}?`}
        submit="Delete secret"
        done="Deleted."
        action={deleteSecretAction.bind(null, company, name)}
      >
        A pipeline, sink or alert that refers to it fails until it is set again.
      </Confirm>
    </div>
  );
}

export default async function SecretsPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company } = await readAddress(props);
  const [secrets, pipelines] = await Promise.all([load(listSecrets, { company }), load(listPipelines, { company })]);
  const sinks = await load(listSinks, { company });
  const users = <User extends { document: unknown }>(all: User[], name: string): User[] =>
    all.filter(({ document }) => JSON.stringify(document).includes(referenceTo(name)));
  const trigger = (
    <>
      <Plus /> New secret
    </>
  );
  return (
    <Section
      flush
      title="Secrets"
      description={`A source's settings refer to one as ${referenceTo("NAME")}.`}
      actions={
        <Dialog small title="New secret" trigger={trigger}>
          <SecretForm company={company} />
        </Dialog>
      }
    >
      <Table
        label="Secrets"
        rows={secrets}
        rowKey={({ name }) => name}
        columns={[
          {
            header: "Name",
            wide: true,
            cell: ({ name, updatedBy, updatedAt }) => (
              <>
                <code className="font-medium">{name}</code>
                <p className="text-xs text-muted">
                  Set by {updatedBy}, <Time at={updatedAt} />.
                </p>
              </>
            ),
          },
          {
            header: "Used by",
            secondary: true,
            cell: ({ name }) => (
              <UsedBy company={company} pipelines={users(pipelines, name)} sinks={users(sinks, name)} />
            ),
          },
          { header: "Actions", heading: null, cell: ({ name }) => <Controls company={company} name={name} /> },
        ]}
        empty={
          <Empty Icon={KeyRound} title="No secrets yet">
            A password that you type into a pipeline's form is kept here. You can also add one ahead of time.
          </Empty>
        }
      />
    </Section>
  );
}
