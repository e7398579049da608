import { History, Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { describeSchedule } from "../../../../../lib/interface/schedule.ts";
import { deletePipeline } from "../../../../../lib/ops/pipelines/delete.ts";
import { listRuns } from "../../../../../lib/ops/runs/list.ts";
import { ButtonLink } from "../../../../_kit/button.tsx";
import { Confirm } from "../../../../_kit/confirm.tsx";
import { Count, Figures } from "../../../../_kit/count.tsx";
import { plural, visible } from "../../../../_kit/format.ts";
import { Empty, Facts, Section } from "../../../../_kit/layout.tsx";
import { Notice } from "../../../../_kit/notice.tsx";
import { companyPath, deadLettersPath, pipelinePath, runPath } from "../../../../_kit/paths.ts";
import { STATUSES } from "../../../../_kit/status.tsx";
import { Time } from "../../../../_kit/time.tsx";
import { Allowed } from "../../../../_server/allowed.tsx";
import { load } from "../../../../_server/load.ts";
import { LastRun, NextRun } from "../../_parts/pipeline-table.tsx";
import { RunProgress } from "../../_parts/run-progress.tsx";
import { RunTable } from "../../_parts/run-table.tsx";
import { deletePipelineAction } from "../../actions.ts";
import type { PipelineProps } from "./header.tsx";

const RECENT_RUNS = 8;

function NextStep({ company, pipeline: { name, lastRun }, code }: PipelineProps & { code: string }): ReactNode {
  if (code === "MANY_REJECTS")
    return <ButtonLink href={deadLettersPath(company, { pipeline: name })}>Fix them</ButtonLink>;
  if (!lastRun || !["FAILING", "BREAKER_OPEN", "INCOMPLETE", "CANCELLED"].includes(code)) return null;
  return <ButtonLink href={runPath(company, lastRun.id)}>See the run</ButtonLink>;
}

export function Findings({ company, pipeline }: PipelineProps): ReactNode {
  return pipeline.health.findings.map(({ level, code, sentence }) => (
    <Notice
      key={code}
      tone={STATUSES[level].tone}
      title={visible(sentence)}
      actions={<NextStep company={company} pipeline={pipeline} code={code} />}
    />
  ));
}

export function ActiveRun({ company, pipeline: { activeRun: run } }: PipelineProps): ReactNode {
  if (!run) return null;
  return (
    <Notice
      tone="accent"
      title={`Run #${run.id} is ${run.status}.`}
      actions={<ButtonLink href={runPath(company, run.id)}>Follow it</ButtonLink>}
    >
      <RunProgress company={company} run={run} />
    </Notice>
  );
}

export function PipelineFigures({ company, pipeline }: PipelineProps): ReactNode {
  const { name, recordCount, openDeadLetters } = pipeline;
  return (
    <Figures
      figures={{
        Records: <Count value={recordCount} href={pipelinePath(company, name, "/records")} />,
        "Open dead letters": <Count value={openDeadLetters} href={deadLettersPath(company, { pipeline: name })} />,
        "Last run": <LastRun company={company} pipeline={pipeline} />,
        "Next run": <NextRun pipeline={pipeline} />,
      }}
    />
  );
}

export async function RecentRuns({ company, pipeline: { name, driverKind } }: PipelineProps): Promise<ReactNode> {
  const { items } = await load(listRuns, { company, pipeline: name, limit: RECENT_RUNS });
  const all = (
    <ButtonLink small href={companyPath(company, "/runs", { pipeline: name })}>
      All runs
    </ButtonLink>
  );
  const empty = (
    <Empty Icon={History} title="No runs yet">
      {driverKind === "push" ? "Each push makes a run." : "Press Run to read the source for the first time."}
    </Empty>
  );
  return (
    <Section flush title="Recent runs" actions={items.length > 0 && all}>
      <RunTable company={company} runs={items} empty={empty} />
    </Section>
  );
}

function pointers(value: unknown): ReactNode {
  return Array.isArray(value) && value.length > 0 ? <code>{visible(value.join(", "))}</code> : undefined;
}

export function Setup({ company, pipeline }: PipelineProps): ReactNode {
  const { name, document, schedule, recordCount, updatedAt } = pipeline;
  const remove = (
    <Confirm
      small
      variant="danger"
      trigger={
        <>
          <Trash2 /> Delete
        </>
      }
      title={`Delete ${name}?`}
      phrase={name}
      submit="Delete pipeline"
      action={deletePipelineAction.bind(null, company, name)}
    >
      This deletes its {plural(recordCount, "record")}, with all history, runs and dead letters, for good. The source is
      not touched.
    </Confirm>
  );
  return (
    <Section
      title="Set-up"
      actions={
        <Allowed verb={deletePipeline} company={company}>
          {remove}
        </Allowed>
      }
    >
      <Facts
        facts={{
          Interface: `${document.name} ${document.version}`,
          Schedule: pipeline.driverKind !== "push" && describeSchedule(schedule),
          "Record id":
            pointers(document.record_id_paths) ?? (pipeline.driverKind !== "merge" && "a hash of the payload"),
          Required: pointers(document.required_paths),
          Filter: typeof document.filter === "string" && <code>{visible(document.filter)}</code>,
          Edited: <Time at={updatedAt} />,
        }}
      />
    </Section>
  );
}
