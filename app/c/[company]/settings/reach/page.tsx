import { FolderLock, Plus } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { addGrant, listGrants } from "../../../../../lib/ops/grants/grants.ts";
import type { Grant } from "../../../../../lib/ops/types.ts";
import { Confirm } from "../../../../_kit/confirm.tsx";
import { Dialog } from "../../../../_kit/dialog.tsx";
import { Form, FormButtons, SelectField, Submit, TextField } from "../../../../_kit/form.tsx";
import { Empty, Section } from "../../../../_kit/layout.tsx";
import { type Column, Table } from "../../../../_kit/table.tsx";
import { Time } from "../../../../_kit/time.tsx";
import { type RouteProps, readAddress } from "../../../../_server/address.ts";
import { load } from "../../../../_server/load.ts";
import { mayCall } from "../../../../_server/may.ts";
import { addGrantAction, revokeGrantAction } from "./actions.ts";

export const metadata: Metadata = { title: "Reach" };

const KINDS: Record<Grant["kind"], string> = {
  folder: "Folder, to read and write",
  file: "File, to read",
  variable: "Environment variable",
};

const GRANT: Column<Grant> = {
  header: "Grant",
  wide: true,
  cell: ({ kind, name, grantedBy, grantedAt }) => (
    <>
      <code className="font-medium">{name}</code>
      <p className="text-xs text-muted">
        {KINDS[kind]}. Granted by {grantedBy}, <Time at={grantedAt} />.
      </p>
    </>
  ),
};

function NewGrant({ company }: { company: string }): ReactNode {
  return (
    <Dialog
      small
      title="New grant"
      trigger={
        <>
          <Plus /> New grant
        </>
      }
    >
      <Form action={addGrantAction.bind(null, company)} done="Granted.">
        <SelectField name="kind" label="Kind">
          {Object.entries(KINDS).map(([kind, label]) => (
            <option key={kind} value={kind}>
              {label}
            </option>
          ))}
        </SelectField>
        <TextField
          name="name"
          label="Path or name"
          className="font-mono"
          hint="The company's admins can read it, and send it anywhere."
          required
        />
        <FormButtons>
          <Submit>Grant</Submit>
        </FormButtons>
      </Form>
    </Dialog>
  );
}

function revokeColumn(company: string): Column<Grant> {
  const cell = ({ kind, name }: Grant): ReactNode => (
    <Confirm
      small
      variant="quiet"
      trigger="Revoke"
      aria-label={`Revoke ${name}`}
      title={`Revoke ${name}?`}
      submit="Revoke grant"
      done="Revoked."
      action={revokeGrantAction.bind(null, company, kind, name)}
    >
      A pipeline or sink that depends on it fails from its next run on.
    </Confirm>
  );
  return { header: "Actions", heading: null, cell };
}

export default async function ReachPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company } = await readAddress(props);
  const { folder, grants } = await load(listGrants, { company });
  const mayGrant = await mayCall(addGrant, company);
  return (
    <>
      <Section title="The company's folder">
        <code className="wrap-anywhere">{folder}</code>
        <p className="mt-1 text-muted">
          Pipelines and sinks that the company's admins set up can use this folder and what is granted below. Those that
          an administrator of the installation sets up need no grant.
        </p>
      </Section>
      <Section flush title="Grants" actions={mayGrant && <NewGrant company={company} />}>
        <Table
          label="Grants"
          rows={grants}
          rowKey={({ kind, name }) => `${kind} ${name}`}
          columns={mayGrant ? [GRANT, revokeColumn(company)] : [GRANT]}
          empty={
            <Empty Icon={FolderLock} title="Nothing is granted">
              The installation's administrator can grant a folder, a file or an environment variable.
            </Empty>
          }
        />
      </Section>
    </>
  );
}
