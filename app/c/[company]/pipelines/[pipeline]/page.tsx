import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Live } from "../../../../_kit/live.tsx";
import { pipelinePath } from "../../../../_kit/paths.ts";
import { type RouteProps, readAddress } from "../../../../_server/address.ts";
import { Activity } from "../../_parts/activity.tsx";
import { DriftSection } from "../../_parts/drift.tsx";
import { loadPipeline, PipelineHeader } from "./header.tsx";
import { HowToPush } from "./how-to-push.tsx";
import { NewFile } from "./new-file.tsx";
import { ActiveRun, Findings, PipelineFigures, RecentRuns, Setup } from "./sections.tsx";

type Props = RouteProps<"company" | "pipeline">;

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  return { title: (await params).pipeline };
}

export default async function PipelinePage(props: Props): Promise<ReactNode> {
  const { company, pipeline: name, query } = await readAddress(props);
  const pipeline = await loadPipeline(company, name);
  const subject = { company, pipeline };
  return (
    <>
      <PipelineHeader {...subject} />
      <Findings {...subject} />
      <DriftSection company={company} pipeline={name} />
      <ActiveRun {...subject} />
      <PipelineFigures {...subject} />
      <NewFile {...subject} />
      <HowToPush {...subject} />
      <Activity company={company} pipeline={name} path={pipelinePath(company, name)} range={query.range} />
      <RecentRuns {...subject} />
      <Setup {...subject} />
      <Live busy={pipeline.activeRun !== null} />
    </>
  );
}
