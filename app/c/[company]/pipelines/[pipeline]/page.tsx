import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Live } from "../../../../_kit/live.tsx";
import { type RouteProps, readAddress } from "../../../../_server/address.ts";
import { loadPipeline, PipelineHeader } from "./header.tsx";
import { ActiveRun, Findings, PipelineFigures, RecentRuns, Setup } from "./sections.tsx";

type Props = RouteProps<"company" | "pipeline">;

export async function generateMetadata(props: Props): Promise<Metadata> {
  return { title: (await readAddress(props)).pipeline };
}

export default async function PipelinePage(props: Props): Promise<ReactNode> {
  const { company, pipeline: name } = await readAddress(props);
  const pipeline = await loadPipeline(company, name);
  const subject = { company, pipeline };
  return (
    <>
      <PipelineHeader {...subject} />
      <Findings {...subject} />
      <ActiveRun {...subject} />
      <PipelineFigures {...subject} />
      <RecentRuns {...subject} />
      <Setup {...subject} />
      <Live busy={pipeline.activeRun !== null} />
    </>
  );
}
