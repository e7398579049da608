import { Play, Plus, Workflow } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { getCompany } from "../../../lib/ops/companies/get.ts";
import { listHealth } from "../../../lib/ops/health/list.ts";
import { addPipeline } from "../../../lib/ops/pipelines/add.ts";
import { runAllPipelines } from "../../../lib/ops/pipelines/run-all.ts";
import { listSinks } from "../../../lib/ops/sinks/list.ts";
import { ActionButton, ButtonLink } from "../../_kit/button.tsx";
import { Card, Empty, PageHeader } from "../../_kit/layout.tsx";
import { Live } from "../../_kit/live.tsx";
import { companyPath } from "../../_kit/paths.ts";
import { Badge } from "../../_kit/status.tsx";
import { type RouteProps, readAddress } from "../../_server/address.ts";
import { Allowed } from "../../_server/allowed.tsx";
import { load } from "../../_server/load.ts";
import { Activity } from "./_parts/activity.tsx";
import { flowOf, sinkNodes } from "./_parts/flow.ts";
import { FlowDiagram } from "./_parts/flow-diagram.tsx";
import { PipelineTable } from "./_parts/pipeline-table.tsx";
import { runAllAction } from "./actions.ts";
import { SinkNotices } from "./sinks/status.tsx";

export const metadata: Metadata = { title: "Overview" };

export default async function OverviewPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company, query } = await readAddress(props);
  const [{ name, isSample }, sinks, pipelines] = await Promise.all([
    load(getCompany, { company }),
    load(listSinks, { company }),
    load(listHealth, { company }),
  ]);
  return (
    <>
      <PageHeader
        title={name}
        badges={isSample && <Badge>Sample</Badge>}
        description={isSample && "An invented factory, with real runs. You can delete it in Settings."}
        actions={
          <>
            {pipelines.length > 0 && (
              <Allowed verb={runAllPipelines} company={company}>
                <ActionButton action={runAllAction.bind(null, company)}>
                  <Play /> Run all
                </ActionButton>
              </Allowed>
            )}
            <Allowed verb={addPipeline} company={company}>
              <ButtonLink variant="primary" href={companyPath(company, "/new")}>
                <Plus /> Add pipeline
              </ButtonLink>
            </Allowed>
          </>
        }
      />
      <SinkNotices company={company} sinks={sinks} />
      <Card>
        {pipelines.length > 0 ? (
          <PipelineTable company={company} pipelines={pipelines} />
        ) : (
          <Empty Icon={Workflow} title="No pipelines yet">
            Add a pipeline to read a file, an API, a database or a stream.
          </Empty>
        )}
      </Card>
      {pipelines.length > 0 && (
        <>
          <Activity company={company} path={companyPath(company)} range={query.range} />
          <FlowDiagram nodes={[...flowOf(company, pipelines), ...sinkNodes(company, sinks)]} />
        </>
      )}
      <Live busy={pipelines.some((pipeline) => pipeline.activeRun)} />
    </>
  );
}
