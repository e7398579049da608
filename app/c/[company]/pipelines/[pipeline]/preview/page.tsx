import type { Metadata } from "next";
import { forbidden } from "next/navigation";
import type { ReactNode } from "react";
import { previewPipeline } from "../../../../../../lib/ops/drafts/preview.ts";
import { type RouteProps, readAddress } from "../../../../../_server/address.ts";
import { mayCall } from "../../../../../_server/may.ts";
import { loadPipeline, PipelineHeader } from "../header.tsx";
import { StoredPreview } from "./stored-preview.tsx";

type Props = RouteProps<"company" | "pipeline">;

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  return { title: `Preview of ${(await params).pipeline}` };
}

export default async function PreviewPage(props: Props): Promise<ReactNode> {
  const { company, pipeline: name } = await readAddress(props);
  const pipeline = await loadPipeline(company, name);
  if (!(await mayCall(previewPipeline, company))) forbidden();
  return (
    <>
      <PipelineHeader company={company} pipeline={pipeline} />
      <StoredPreview company={company} pipeline={name} />
    </>
  );
}
