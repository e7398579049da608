import { Users } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import type { User } from "../../../lib/ops/types.ts";
import { listUsers } from "../../../lib/ops/users/list.ts";
import { Card, Empty, PageHeader } from "../../_kit/layout.tsx";
import { Link } from "../../_kit/link.tsx";
import { companyPath } from "../../_kit/paths.ts";
import { Badge } from "../../_kit/status.tsx";
import { type Column, Table } from "../../_kit/table.tsx";
import { load } from "../../_server/load.ts";
import { PlainFrame } from "../../_shell/plain-frame.tsx";
import { UserTools } from "../../_shell/user-tools.tsx";
import { FirstUser, NewUser, UserControls } from "./controls.tsx";

export const metadata: Metadata = { title: "Users" };

const COLUMNS: Column<User>[] = [
  {
    header: "User",
    wide: true,
    cell: ({ email, name, isAdministrator }) => (
      <>
        <span className="mr-2 font-medium">{name}</span>
        {isAdministrator && <Badge tone="accent">Administrator</Badge>}
        {name !== email && <p className="text-xs text-muted">{email}</p>}
      </>
    ),
  },
  {
    header: "Roles",
    secondary: true,
    cell: ({ roles, isAdministrator }) =>
      roles.length === 0 ? (
        <span className="text-muted">{isAdministrator ? "Every company" : "None yet"}</span>
      ) : (
        roles.map(({ company, role }) => (
          <p key={company}>
            {role} of <Link href={companyPath(company, "/settings/members")}>{company}</Link>
          </p>
        ))
      ),
  },
  { header: "Actions", heading: null, cell: (user) => <UserControls user={user} /> },
];

export default async function UsersPage(): Promise<ReactNode> {
  const users = await load(listUsers, {});
  return (
    <PlainFrame tools={<UserTools />}>
      <PageHeader
        title="Users"
        trail={[{ label: "Companies", href: "/" }]}
        description="Give a user a role under a company's Settings, in Members."
        actions={users.length > 0 && <NewUser />}
      />
      <Card>
        <Table
          label="Users"
          columns={COLUMNS}
          rows={users}
          rowKey={({ id }) => id}
          empty={
            <Empty Icon={Users} title="No users yet" action={<FirstUser />}>
              Rootline needs no sign-in, and serves this machine alone. To share it, create your own account first.
            </Empty>
          }
        />
      </Card>
    </PlainFrame>
  );
}
