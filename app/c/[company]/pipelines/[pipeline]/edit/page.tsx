import type { Metadata } from "next";
import { forbidden, redirect } from "next/navigation";
import type { ReactNode } from "react";
import { addPipeline } from "../../../../../../lib/ops/pipelines/add.ts";
import { getPipeline } from "../../../../../../lib/ops/pipelines/list.ts";
import { companyPath } from "../../../../../_kit/paths.ts";
import { type RouteProps, readAddress } from "../../../../../_server/address.ts";
import { load } from "../../../../../_server/load.ts";
import { mayCall } from "../../../../../_server/may.ts";
import { PipelineEditor } from "../../../_editor/editor.tsx";
import { FORM_SCHEMAS } from "../../../_editor/schemas.ts";
import { CheckpointSection } from "./checkpoint.tsx";

type Props = RouteProps<"company" | "pipeline">;

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  return { title: `Edit ${(await params).pipeline}` };
}

export default async function EditPipelinePage(props: Props): Promise<ReactNode> {
  const { company, pipeline } = await readAddress(props);
  const { document, schedule, recordCount, driverKind } = await load(getPipeline, { company, pipeline });
  if (!(await mayCall(addPipeline, company))) forbidden();
  if (driverKind === "merge") redirect(companyPath(company, "/merges/edit", { name: pipeline }));
  const text = JSON.stringify(document, null, 2);
  return (
    <PipelineEditor {...{ company, pipeline, text, schedule, recordCount }} schemas={FORM_SCHEMAS}>
      {driverKind !== "push" && <CheckpointSection company={company} pipeline={pipeline} />}
    </PipelineEditor>
  );
}
