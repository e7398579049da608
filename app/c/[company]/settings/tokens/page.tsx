import { KeySquare, Plus } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { listTokens } from "../../../../../lib/ops/tokens/tokens.ts";
import type { Token } from "../../../../../lib/ops/types.ts";
import { ROLE_LABELS } from "../../../../_access/fields.tsx";
import { Confirm } from "../../../../_kit/confirm.tsx";
import { Dialog } from "../../../../_kit/dialog.tsx";
import { Empty, Section } from "../../../../_kit/layout.tsx";
import { Badge } from "../../../../_kit/status.tsx";
import { type Column, Table } from "../../../../_kit/table.tsx";
import { Time } from "../../../../_kit/time.tsx";
import { type RouteProps, readAddress } from "../../../../_server/address.ts";
import { load } from "../../../../_server/load.ts";
import { revokeTokenAction } from "./actions.ts";
import { TokenForm } from "./token-form.tsx";

export const metadata: Metadata = { title: "API tokens" };

function timeOrNever(at: Date | null): ReactNode {
  return at ? <Time at={at} /> : <span className="text-muted">never</span>;
}

const COLUMNS: Column<Token>[] = [
  {
    header: "Name",
    wide: true,
    cell: ({ name, createdBy, createdAt, expiresAt }) => (
      <>
        <code className="mr-2 font-medium">{name}</code>
        {expiresAt && expiresAt.getTime() <= Date.now() && <Badge tone="warn">Expired</Badge>}
        <p className="text-xs text-muted">
          Created by {createdBy}, <Time at={createdAt} />.
        </p>
      </>
    ),
  },
  { header: "Role", cell: ({ role }) => ROLE_LABELS[role] },
  { header: "Last used", secondary: true, cell: ({ lastUsedAt }) => timeOrNever(lastUsedAt) },
  { header: "Expires", secondary: true, cell: ({ expiresAt }) => timeOrNever(expiresAt) },
];

function Revoke({ company, name }: { company: string; name: string }): ReactNode {
  return (
    <Confirm
      small
      variant="quiet"
      trigger="Revoke"
      aria-label={`Revoke ${name}`}
      title={`Revoke ${name}?`}
      submit="Revoke token"
      done="Revoked."
      action={revokeTokenAction.bind(null, company, name)}
    >
      Whatever uses it is refused from its next request on.
    </Confirm>
  );
}

export default async function TokensPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company } = await readAddress(props);
  const tokens = await load(listTokens, { company });
  const add = (
    <Dialog
      small
      title="New token"
      trigger={
        <>
          <Plus /> New token
        </>
      }
    >
      <TokenForm company={company} />
    </Dialog>
  );
  return (
    <Section flush title="API tokens" description="Each has a role in this company alone." actions={add}>
      <Table
        label="API tokens"
        rows={tokens}
        rowKey={({ name }) => name}
        columns={[
          ...COLUMNS,
          { header: "Actions", heading: null, cell: ({ name }) => <Revoke company={company} name={name} /> },
        ]}
        empty={
          <Empty Icon={KeySquare} title="No tokens yet">
            Create one for each script or system that calls the HTTP API.
          </Empty>
        }
      />
    </Section>
  );
}
