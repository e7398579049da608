import { Plus, Users } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { listMembers } from "../../../../../lib/ops/members/members.ts";
import type { Member } from "../../../../../lib/ops/types.ts";
import { ROLE_LABELS, RoleField } from "../../../../_access/fields.tsx";
import { Confirm } from "../../../../_kit/confirm.tsx";
import { Dialog } from "../../../../_kit/dialog.tsx";
import { Form, FormButtons, Submit, TextField } from "../../../../_kit/form.tsx";
import { Empty, Section } from "../../../../_kit/layout.tsx";
import { Table } from "../../../../_kit/table.tsx";
import { type RouteProps, readAddress } from "../../../../_server/address.ts";
import { load } from "../../../../_server/load.ts";
import { removeMemberAction, setMemberAction } from "./actions.ts";

export const metadata: Metadata = { title: "Members" };

function MemberForm({ company, member }: { company: string; member?: Member }): ReactNode {
  return (
    <Form action={setMemberAction.bind(null, company)} done="Saved.">
      {member ? (
        <input type="hidden" name="email" value={member.email} />
      ) : (
        <TextField name="email" type="email" label="Email" hint="Of a user whom an administrator has added." required />
      )}
      <RoleField role={member?.role} />
      <FormButtons>
        <Submit>Save</Submit>
      </FormButtons>
    </Form>
  );
}

function Controls({ company, member }: { company: string; member: Member }): ReactNode {
  const { email } = member;
  return (
    <div className="flex items-end justify-end gap-1 max-md:flex-col">
      <Dialog small variant="quiet" trigger="Change role" aria-label={`Change role of ${email}`} title={email}>
        <MemberForm company={company} member={member} />
      </Dialog>
      <Confirm
        small
        variant="quiet"
        trigger="Revoke"
        aria-label={`Revoke access of ${email}`}
        title={`Revoke the access of ${email}?`}
        submit="Revoke access"
        done="Revoked."
        action={removeMemberAction.bind(null, company, email)}
      >
        They lose this company at once. API tokens that they created stay valid until they are revoked.
      </Confirm>
    </div>
  );
}

export default async function MembersPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company } = await readAddress(props);
  const members = await load(listMembers, { company });
  const add = (
    <Dialog
      small
      title="Add a member"
      trigger={
        <>
          <Plus /> Add member
        </>
      }
    >
      <MemberForm company={company} />
    </Dialog>
  );
  return (
    <Section flush title="Members" description="The installation's administrators need no role here." actions={add}>
      <Table
        label="Members"
        rows={members}
        rowKey={({ email }) => email}
        columns={[
          {
            header: "Member",
            wide: true,
            cell: ({ name, email }) => (
              <>
                <span className="font-medium">{name}</span>
                {name !== email && <p className="text-xs text-muted">{email}</p>}
              </>
            ),
          },
          { header: "Role", cell: ({ role }) => ROLE_LABELS[role] },
          { header: "Actions", heading: null, cell: (member) => <Controls company={company} member={member} /> },
        ]}
        empty={
          <Empty Icon={Users} title="No members yet">
            An administrator adds a user on the Users page, beside the list of companies. Then give them a role here.
          </Empty>
        }
      />
    </Section>
  );
}
