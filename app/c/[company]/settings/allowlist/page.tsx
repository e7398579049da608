import { Plus, ShieldCheck } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { approveInterface } from "../../../../../lib/ops/allowlist/approve.ts";
import { listApprovals } from "../../../../../lib/ops/allowlist/list.ts";
import { listPipelines } from "../../../../../lib/ops/pipelines/list.ts";
import type { Pipeline } from "../../../../../lib/ops/types.ts";
import { Confirm } from "../../../../_kit/confirm.tsx";
import { Dialog } from "../../../../_kit/dialog.tsx";
import { Form, FormButtons, Submit, TextField } from "../../../../_kit/form.tsx";
import { plural } from "../../../../_kit/format.ts";
import { Empty, Section } from "../../../../_kit/layout.tsx";
import { Notice } from "../../../../_kit/notice.tsx";
import { type Column, Table } from "../../../../_kit/table.tsx";
import { Time } from "../../../../_kit/time.tsx";
import { type RouteProps, readAddress } from "../../../../_server/address.ts";
import { load } from "../../../../_server/load.ts";
import { mayCall } from "../../../../_server/may.ts";
import { approveAction, revokeAction } from "../actions.ts";
import { UsedBy } from "../used-by.tsx";

export const metadata: Metadata = { title: "Allowlist" };

type Entry = Awaited<ReturnType<typeof listApprovals>>[number] & { pipelines: Pipeline[] };

function Approve({ company, wanted }: { company: string; wanted?: Pipeline["document"] }): ReactNode {
  const trigger = (
    <>
      <Plus /> Approve {wanted ? "it" : "an interface"}
    </>
  );
  return (
    <Dialog small title="Approve an interface" trigger={trigger}>
      <Form action={approveAction.bind(null, company)} done="Approved.">
        <TextField name="name" label="Name" defaultValue={wanted?.name} />
        <TextField
          name="version"
          label="Version"
          defaultValue={wanted?.version ?? "v1"}
          hint="The first contract that is used under this name and version is pinned to them. Approving changes no stored record."
        />
        <FormButtons>
          <Submit>Approve</Submit>
        </FormButtons>
      </Form>
    </Dialog>
  );
}

function Revoke({ company, entry: { name, version, pipelines } }: { company: string; entry: Entry }): ReactNode {
  return (
    <Confirm
      small
      variant="quiet"
      trigger="Revoke"
      aria-label={`Revoke ${name} ${version}`}
      title={`Revoke ${name} ${version}?`}
      submit="Revoke approval"
      done="Revoked."
      action={revokeAction.bind(null, company, name, version)}
    >
      {pipelines.length === 0
        ? "No pipeline uses it."
        : `The runs of ${plural(pipelines.length, "pipeline")} will fail until it is approved again. Stored records stay.`}
    </Confirm>
  );
}

export default async function AllowlistPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company } = await readAddress(props);
  const [approvals, pipelines, mayApprove] = await Promise.all([
    load(listApprovals, { company }),
    load(listPipelines, { company }),
    mayCall(approveInterface, company),
  ]);
  const entries = approvals.map((entry) => ({
    ...entry,
    pipelines: pipelines.filter(({ document }) => document.name === entry.name && document.version === entry.version),
  }));
  const blocked = pipelines.filter((pipeline) => !entries.some((entry) => entry.pipelines.includes(pipeline)));
  const columns: Column<Entry>[] = [
    {
      header: "Interface",
      wide: true,
      cell: ({ name, version, approvedBy, approvedAt, contractHash }) => (
        <>
          <span className="font-medium">{name}</span> <code>{version}</code>
          <p className="text-xs text-muted">
            Approved by {approvedBy}, <Time at={approvedAt} />. {!contractHash && "No contract is pinned yet."}
          </p>
        </>
      ),
    },
    { header: "Pipelines", secondary: true, cell: (entry) => <UsedBy company={company} pipelines={entry.pipelines} /> },
    { header: "Actions", heading: null, cell: (entry) => mayApprove && <Revoke company={company} entry={entry} /> },
  ];
  return (
    <>
      {blocked.map(({ name, document }) => (
        <Notice
          key={name}
          tone="warn"
          title={`${name} cannot run, since ${document.name} ${document.version} is not approved.`}
          actions={mayApprove && <Approve company={company} wanted={document} />}
        />
      ))}
      <Section
        flush
        title="Allowlist"
        description="Only these interfaces may run. A changed contract takes a new version."
        actions={mayApprove && <Approve company={company} />}
      >
        <Table
          label="Approved interfaces"
          columns={columns}
          rows={entries}
          rowKey={({ name, version }) => `${name}\n${version}`}
          empty={
            <Empty Icon={ShieldCheck} title="Nothing is approved yet">
              Adding a pipeline in the dashboard approves its interface.
            </Empty>
          }
        />
      </Section>
    </>
  );
}
