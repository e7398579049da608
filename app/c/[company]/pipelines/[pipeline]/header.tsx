import { Eye, Pencil } from "lucide-react";
import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { previewPipeline } from "../../../../../lib/ops/drafts/preview.ts";
import { listHealth, type PipelineHealth } from "../../../../../lib/ops/health/list.ts";
import { addPipeline } from "../../../../../lib/ops/pipelines/add.ts";
import { ButtonLink } from "../../../../_kit/button.tsx";
import { formatCount } from "../../../../_kit/format.ts";
import { PageHeader } from "../../../../_kit/layout.tsx";
import { companyPath, deadLettersPath, pipelinePath } from "../../../../_kit/paths.ts";
import { Badge, StatusBadge } from "../../../../_kit/status.tsx";
import { Tabs } from "../../../../_kit/tabs.tsx";
import { Allowed } from "../../../../_server/allowed.tsx";
import { load } from "../../../../_server/load.ts";
import { PauseOrResume, RunOrCancel } from "../../_parts/controls.tsx";
import { describeSource } from "../../_parts/source.ts";

/** What each section of a pipeline's pages is given. */
export interface PipelineProps {
  company: string;
  pipeline: PipelineHealth;
}

export async function loadPipeline(company: string, name: string): Promise<PipelineHealth> {
  return (await load(listHealth, { company })).find((pipeline) => pipeline.name === name) ?? notFound();
}

function counted(label: string, count: number): ReactNode {
  return (
    <>
      {label} {count > 0 && <Badge>{formatCount(count)}</Badge>}
    </>
  );
}

export function PipelineHeader({ company, pipeline }: PipelineProps): ReactNode {
  const { name } = pipeline;
  return (
    <>
      <PageHeader
        trail={[{ label: "Overview", href: companyPath(company) }]}
        title={name}
        badges={<StatusBadge status={pipeline.health.level} />}
        description={describeSource(pipeline)}
        actions={
          <>
            {!["merge", "push"].includes(pipeline.driverKind) && (
              <Allowed verb={previewPipeline} company={company}>
                <ButtonLink href={pipelinePath(company, name, "/preview")}>
                  <Eye /> Preview
                </ButtonLink>
              </Allowed>
            )}
            <Allowed verb={addPipeline} company={company}>
              <ButtonLink href={pipelinePath(company, name, "/edit")}>
                <Pencil /> Edit
              </ButtonLink>
            </Allowed>
            <PauseOrResume company={company} pipeline={pipeline} />
            <RunOrCancel company={company} pipeline={pipeline} />
          </>
        }
      />
      <Tabs
        label="Pipeline"
        tabs={[
          { label: "Summary", href: pipelinePath(company, name) },
          { label: counted("Records", pipeline.recordCount), href: pipelinePath(company, name, "/records") },
          { label: "Runs", href: companyPath(company, "/runs", { pipeline: name }) },
          {
            label: counted("Dead letters", pipeline.openDeadLetters),
            href: deadLettersPath(company, { pipeline: name }),
          },
        ]}
      />
    </>
  );
}
