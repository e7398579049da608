import type { Metadata } from "next";
import { forbidden } from "next/navigation";
import type { ReactNode } from "react";
import { addPipeline } from "../../../../lib/ops/pipelines/add.ts";
import { listPipelines } from "../../../../lib/ops/pipelines/list.ts";
import { type RouteProps, readAddress } from "../../../_server/address.ts";
import { load } from "../../../_server/load.ts";
import { mayCall } from "../../../_server/may.ts";
import { PipelineEditor } from "../_editor/editor.tsx";
import { FORM_SCHEMAS } from "../_editor/schemas.ts";

export const metadata: Metadata = { title: "Add a pipeline" };

export default async function NewPipelinePage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company } = await readAddress(props);
  const pipelines = await load(listPipelines, { company });
  if (!(await mayCall(addPipeline, company))) forbidden();
  return <PipelineEditor company={company} schemas={FORM_SCHEMAS} taken={pipelines.map(({ name }) => name)} />;
}
