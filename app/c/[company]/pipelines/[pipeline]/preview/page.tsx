import type { Metadata } from "next";
import { forbidden } from "next/navigation";
import type { ReactNode } from "react";
import { previewPipeline } from "../../../../../../lib/ops/drafts/preview.ts";
import { getPipeline } from "../../../../../../lib/ops/pipelines/list.ts";
import { PageHeader } from "../../../../../_kit/layout.tsx";
import { companyPath, pipelinePath } from "../../../../../_kit/paths.ts";
import { type RouteProps, readAddress } from "../../../../../_server/address.ts";
import { load } from "../../../../../_server/load.ts";
import { mayCall } from "../../../../../_server/may.ts";
import { describeSource } from "../../../_parts/source.ts";
import { StoredPreview } from "./stored-preview.tsx";

type Props = RouteProps<"company" | "pipeline">;

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  return { title: `Preview of ${(await params).pipeline}` };
}

export default async function PreviewPage(props: Props): Promise<ReactNode> {
  const { company, pipeline: name } = await readAddress(props);
  const pipeline = await load(getPipeline, { company, pipeline: name });
  if (!(await mayCall(previewPipeline, company))) forbidden();
  return (
    <>
      <PageHeader
        trail={[
          { label: "Overview", href: companyPath(company) },
          { label: name, href: pipelinePath(company, name) },
        ]}
        title={`What a run of ${name} would do`}
        description={describeSource(pipeline)}
      />
      <StoredPreview company={company} pipeline={name} />
    </>
  );
}
