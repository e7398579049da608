import type { ReactNode } from "react";
import { describeSchedule } from "../../../../lib/interface/schedule.ts";
import type { PipelineHealth } from "../../../../lib/ops/health/list.ts";
import { Count } from "../../../_kit/count.tsx";
import { shorten } from "../../../_kit/format.ts";
import { Link } from "../../../_kit/link.tsx";
import { deadLettersPath, pipelinePath, runPath } from "../../../_kit/paths.ts";
import { type Status, StatusBadge } from "../../../_kit/status.tsx";
import { type Column, Table } from "../../../_kit/table.tsx";
import { Time } from "../../../_kit/time.tsx";
import { PauseOrResume, RunOrCancel } from "./controls.tsx";
import { RunProgress } from "./run-progress.tsx";
import { describeSource } from "./source.ts";

interface RowProps {
  company: string;
  pipeline: PipelineHealth;
}

export function NextRun({ pipeline }: Pick<RowProps, "pipeline">): ReactNode {
  const { paused, nextRunAt, schedule, driverKind } = pipeline;
  if (paused) return <StatusBadge status="paused" />;
  if (driverKind === "push") return <span className="text-muted">on each push</span>;
  if (driverKind === "merge" && !nextRunAt) return <span className="text-muted">on change</span>;
  if (nextRunAt && !schedule?.continuous) return <Time at={nextRunAt} />;
  return <span className="text-muted">{schedule && !nextRunAt ? "schedule ended" : describeSchedule(schedule)}</span>;
}

export function LastRun({ company, pipeline: { lastRun } }: RowProps): ReactNode {
  if (!lastRun?.finishedAt) return <span className="text-muted">never</span>;
  return (
    <Link href={runPath(company, lastRun.id)}>
      <Time at={lastRun.finishedAt} />
    </Link>
  );
}

function StatusLine({ status, children }: { status: Status; children: ReactNode }): ReactNode {
  return (
    <p className="items-center text-muted lg:flex">
      <span className="mr-2 shrink-0 lg:w-24">
        <StatusBadge status={status} />
      </span>
      {children}
    </p>
  );
}

/** A run that is going on takes the place of good news, but never of a finding. */
function Standing({ company, pipeline: { health, activeRun } }: RowProps): ReactNode {
  return (
    <div className="flex flex-col gap-1">
      {(!activeRun || health.findings.length > 0) && (
        <StatusLine status={health.level}>{shorten(health.sentence, 200)}</StatusLine>
      )}
      {activeRun && (
        <StatusLine status={activeRun.status}>
          <Link href={runPath(company, activeRun.id)}>
            <RunProgress company={company} run={activeRun} />
          </Link>
        </StatusLine>
      )}
    </div>
  );
}

function Counts({ company, pipeline }: RowProps): ReactNode {
  return (
    <p className="text-xs text-muted">
      Records <Count value={pipeline.recordCount} href={pipelinePath(company, pipeline.name, "/records")} /> · Dead
      letters <Count value={pipeline.openDeadLetters} href={deadLettersPath(company, { pipeline: pipeline.name })} />
    </p>
  );
}

function columnsFor(company: string): Column<PipelineHealth>[] {
  return [
    {
      header: "Pipeline",
      cell: (pipeline) => (
        <div className="flex flex-col whitespace-normal wrap-anywhere lg:w-max lg:max-w-56">
          <Link href={pipelinePath(company, pipeline.name)} className="quiet-link font-medium">
            {pipeline.name}
          </Link>
          <p className="text-xs text-muted">{shorten(describeSource(pipeline), 60)}</p>
          <div className="mt-1.5 flex flex-col gap-1.5 lg:hidden">
            <Standing company={company} pipeline={pipeline} />
            <Counts company={company} pipeline={pipeline} />
          </div>
        </div>
      ),
    },
    { header: "Status", wide: true, secondary: true, cell: (row) => <Standing company={company} pipeline={row} /> },
    {
      header: "Records",
      align: "right",
      secondary: true,
      cell: ({ name, recordCount }) => <Count value={recordCount} href={pipelinePath(company, name, "/records")} />,
    },
    {
      header: "Dead letters",
      align: "right",
      secondary: true,
      cell: (row) => <Count value={row.openDeadLetters} href={deadLettersPath(company, { pipeline: row.name })} />,
    },
    { header: "Last run", secondary: true, cell: (row) => <LastRun company={company} pipeline={row} /> },
    { header: "Next run", secondary: true, cell: (row) => <NextRun pipeline={row} /> },
    {
      header: "Actions",
      heading: null,
      cell: (pipeline) => (
        <div className="flex items-end justify-end gap-1 max-lg:flex-col-reverse">
          <PauseOrResume small company={company} pipeline={pipeline} />
          <RunOrCancel small company={company} pipeline={pipeline} />
        </div>
      ),
    },
  ];
}

export function PipelineTable({ company, pipelines }: { company: string; pipelines: PipelineHealth[] }): ReactNode {
  return <Table label="Pipelines" columns={columnsFor(company)} rows={pipelines} rowKey={(row) => row.id} />;
}
