import { GitMerge } from "lucide-react";
import { forbidden, notFound } from "next/navigation";
import type { ReactNode } from "react";
import { addPipeline } from "../../../../../lib/ops/pipelines/add.ts";
import { listPipelines } from "../../../../../lib/ops/pipelines/list.ts";
import { ButtonLink } from "../../../../_kit/button.tsx";
import { Card, Empty, PageHeader } from "../../../../_kit/layout.tsx";
import { companyPath } from "../../../../_kit/paths.ts";
import { load } from "../../../../_server/load.ts";
import { mayCall } from "../../../../_server/may.ts";
import { Builder } from "./builder.tsx";
import { type Choice, loadChoice } from "./choices.ts";

const BLANK = { name: "", version: "v1", driver: { kind: "merge", merge: { mode: "join", inputs: [] } } };

/** The page for a new merge, or for the one of that name. */
export async function BuilderPage({ company, name }: { company: string; name?: string }): Promise<ReactNode> {
  const pipelines = await load(listPipelines, { company });
  if (!(await mayCall(addPipeline, company))) forbidden();
  const merge = pipelines.find((pipeline) => pipeline.name === name && pipeline.driverKind === "merge");
  if (name !== undefined && !merge) notFound();
  const choices: Choice[] = [];
  for (const other of pipelines) if (other !== merge) choices.push(await loadChoice(company, other.name));
  return (
    <>
      <PageHeader
        trail={[{ label: "Merges", href: companyPath(company, "/merges") }]}
        title={merge ? `Edit ${name}` : "Add a merge"}
        description={merge && "Saving rebuilds it from the stored records. The present ones stay readable meanwhile."}
      />
      {choices.length > 0 ? (
        <Builder
          key={name}
          company={company}
          name={name}
          choices={choices}
          start={JSON.stringify(merge?.document ?? BLANK, null, 2)}
        />
      ) : (
        <Card>
          <Empty
            Icon={GitMerge}
            title="Nothing to merge yet"
            action={<ButtonLink href={companyPath(company)}>Go to the overview</ButtonLink>}
          >
            A merge reads other pipelines. Add one and run it first.
          </Empty>
        </Card>
      )}
    </>
  );
}
