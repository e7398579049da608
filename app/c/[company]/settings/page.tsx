import { Trash2 } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { deleteCompany } from "../../../../lib/ops/companies/delete.ts";
import { getCompany } from "../../../../lib/ops/companies/get.ts";
import { renameCompany } from "../../../../lib/ops/companies/rename.ts";
import { listPipelines } from "../../../../lib/ops/pipelines/list.ts";
import { Confirm } from "../../../_kit/confirm.tsx";
import { Form, FormButtons, Submit, TextField } from "../../../_kit/form.tsx";
import { plural } from "../../../_kit/format.ts";
import { Facts, Section } from "../../../_kit/layout.tsx";
import { type RouteProps, readAddress } from "../../../_server/address.ts";
import { load } from "../../../_server/load.ts";
import { mayCall } from "../../../_server/may.ts";
import { deleteCompanyAction, renameCompanyAction } from "./actions.ts";

export const metadata: Metadata = { title: "Settings" };

function Rename({ company, name }: { company: string; name: string }): ReactNode {
  const hint = (
    <>
      Addresses and commands keep calling it <code>{company}</code>.
    </>
  );
  return (
    <Form action={renameCompanyAction.bind(null, company)} done="Renamed." className="flex max-w-md flex-col gap-4">
      <TextField name="name" label="Name" defaultValue={name} hint={hint} />
      <FormButtons>
        <Submit>Rename</Submit>
      </FormButtons>
    </Form>
  );
}

async function Deletion({ company, name }: { company: string; name: string }): Promise<ReactNode> {
  const pipelines = await load(listPipelines, { company });
  const records = pipelines.reduce((sum, { recordCount }) => sum + recordCount, 0);
  const loss = `This deletes its ${plural(pipelines.length, "pipeline")} and ${plural(records, "record")}, with all history, dead letters, secrets and files, for good.`;
  return (
    <Section title="Delete the company">
      <div className="flex flex-col items-start gap-3">
        <p className="text-muted">{loss}</p>
        <Confirm
          variant="danger"
          trigger={
            <>
              <Trash2 /> Delete
            </>
          }
          title={`Delete ${name}?`}
          phrase={company}
          submit="Delete company"
          action={deleteCompanyAction.bind(null, company)}
        >
          {loss}
        </Confirm>
      </div>
    </Section>
  );
}

export default async function GeneralSettingsPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company } = await readAddress(props);
  const { name } = await load(getCompany, { company });
  return (
    <>
      <Section title="Company">
        {(await mayCall(renameCompany, company)) ? (
          <Rename company={company} name={name} />
        ) : (
          <Facts facts={{ Name: name, Slug: <code>{company}</code> }} />
        )}
      </Section>
      {(await mayCall(deleteCompany, company)) && <Deletion company={company} name={name} />}
    </>
  );
}
