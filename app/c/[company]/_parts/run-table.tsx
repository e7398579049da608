import type { ReactNode } from "react";
import type { Run } from "../../../../lib/ops/types.ts";
import type { Counts } from "../../../../lib/record/counts.ts";
import { Count } from "../../../_kit/count.tsx";
import { formatDuration } from "../../../_kit/format.ts";
import { Link } from "../../../_kit/link.tsx";
import { deadLettersPath, pipelinePath, runPath } from "../../../_kit/paths.ts";
import { Badge, StatusBadge } from "../../../_kit/status.tsx";
import { type Column, Table } from "../../../_kit/table.tsx";
import { Time } from "../../../_kit/time.tsx";
import { durationMs } from "./run-progress.tsx";

export const RUN_KINDS: Record<Run["kind"], string> = {
  read: "Run",
  replay: "Replay",
  discard: "Discard",
  reopen: "Reopen",
};

/** Where the rows behind one of a run's counts are. Filtered records are not kept, so they have none. */
function rowsBehind(company: string, { id, pipeline }: Run, name: keyof Counts): string | undefined {
  if (name === "filtered") return undefined;
  if (name === "read") return runPath(company, id);
  if (name === "rejected") return deadLettersPath(company, { pipeline, run: id, status: "all" });
  return pipelinePath(company, pipeline, "/records", { run: id, change: name });
}

export function RunCount({ company, run, name }: { company: string; run: Run; name: keyof Counts }): ReactNode {
  return <Count value={run.counts[name]} href={rowsBehind(company, run, name)} />;
}

function columnsFor(company: string): Column<Run>[] {
  const countColumn = (header: string, name: keyof Counts, secondary = true): Column<Run> => ({
    header,
    align: "right",
    secondary,
    cell: (run) => <RunCount company={company} run={run} name={name} />,
  });
  return [
    {
      header: "Run",
      wide: true,
      cell: (run) => (
        <div className="flex flex-wrap items-center gap-x-2">
          <Link href={runPath(company, run.id)} className="quiet-link font-medium">
            <span className="mr-1 font-normal text-muted">#{run.id}</span> {run.pipeline}
          </Link>
          {run.kind !== "read" && <Badge>{RUN_KINDS[run.kind]}</Badge>}
          {run.warnings.length > 0 && <Badge tone="warn">Warnings</Badge>}
        </div>
      ),
    },
    { header: "Status", cell: (run) => <StatusBadge status={run.status} /> },
    countColumn("Read", "read"),
    countColumn("New", "new"),
    countColumn("Changed", "changed"),
    countColumn("Rejected", "rejected"),
    {
      header: "Took",
      align: "right",
      secondary: true,
      cell: (run) => run.startedAt && formatDuration(durationMs(run) ?? 0),
    },
    { header: "Started by", secondary: true, cell: (run) => <span className="text-muted">{run.startedBy}</span> },
    { header: "When", align: "right", cell: (run) => <Time at={run.startedAt ?? run.queuedAt} /> },
  ];
}

export function RunTable({ company, runs, empty }: { company: string; runs: Run[]; empty?: ReactNode }): ReactNode {
  return <Table label="Runs" columns={columnsFor(company)} rows={runs} rowKey={(run) => run.id} empty={empty} />;
}
