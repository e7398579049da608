import { Play, Square } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { runPipeline } from "../../../../../lib/ops/pipelines/run.ts";
import { getRun } from "../../../../../lib/ops/runs/get.ts";
import type { Run } from "../../../../../lib/ops/types.ts";
import { ActionButton } from "../../../../_kit/button.tsx";
import { formatDuration } from "../../../../_kit/format.ts";
import { Facts, PageHeader, Section } from "../../../../_kit/layout.tsx";
import { Link } from "../../../../_kit/link.tsx";
import { Live } from "../../../../_kit/live.tsx";
import { companyPath, pipelinePath } from "../../../../_kit/paths.ts";
import { STATUSES, StatusBadge } from "../../../../_kit/status.tsx";
import { Time } from "../../../../_kit/time.tsx";
import { numberIn, type RouteProps, readAddress } from "../../../../_server/address.ts";
import { Allowed } from "../../../../_server/allowed.tsx";
import { load } from "../../../../_server/load.ts";
import { DriftSection } from "../../_parts/drift.tsx";
import { describeRate, durationMs, isActive, RunProgress } from "../../_parts/run-progress.tsx";
import { RUN_KINDS } from "../../_parts/run-table.tsx";
import { cancelAction, runAndFollowAction } from "../../actions.ts";
import { RunCounts } from "./counts.tsx";
import { RunError, RunWarnings } from "./outcome.tsx";
import { RunRejects } from "./rejects.tsx";

type Props = RouteProps<"company" | "run">;

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  return { title: `Run ${(await params).run}` };
}

function RunActions({ company, run }: { company: string; run: Run }): ReactNode {
  if (isActive(run)) {
    return (
      <ActionButton action={cancelAction.bind(null, company, run.id)} disabled={run.cancelRequested}>
        <Square /> Cancel
      </ActionButton>
    );
  }
  if (run.kind !== "read") return null;
  return (
    <ActionButton action={runAndFollowAction.bind(null, company, run.pipeline)}>
      <Play /> Run again
    </ActionButton>
  );
}

function RunDetails({ company, run }: { company: string; run: Run }): ReactNode {
  const { pipeline, startedBy, queuedAt, startedAt, finishedAt } = run;
  return (
    <Section title="Details">
      <Facts
        facts={{
          Pipeline: (
            <Link href={pipelinePath(company, pipeline)} className="link">
              {pipeline}
            </Link>
          ),
          "Started by": startedBy,
          Queued: <Time at={queuedAt} />,
          Ended: finishedAt && <Time at={finishedAt} />,
          [finishedAt ? "Took" : "Running for"]: startedAt && formatDuration(durationMs(run) ?? 0),
          Rate: describeRate(run),
        }}
      />
    </Section>
  );
}

export default async function RunPage(props: Props): Promise<ReactNode> {
  const { company, run: id } = await readAddress(props);
  const run = await load(getRun, { company, run: numberIn(id) ?? 0 });
  return (
    <>
      <PageHeader
        trail={[
          { label: "Runs", href: companyPath(company, "/runs") },
          { label: run.pipeline, href: companyPath(company, "/runs", { pipeline: run.pipeline }) },
        ]}
        title={`${RUN_KINDS[run.kind]} #${run.id}`}
        badges={<StatusBadge status={run.status} />}
        description={isActive(run) ? <RunProgress company={company} run={run} /> : STATUSES[run.status].sentence}
        actions={
          <Allowed verb={runPipeline} company={company}>
            <RunActions company={company} run={run} />
          </Allowed>
        }
      />
      {isActive(run) && run.selection && (
        <progress aria-label="Progress" value={run.counts.read} max={run.selection.total || 1} />
      )}
      <RunError company={company} run={run} />
      <RunWarnings run={run} />
      <RunCounts company={company} run={run} />
      <DriftSection company={company} pipeline={run.pipeline} run={run.id} />
      <RunRejects company={company} run={run} />
      <RunDetails company={company} run={run} />
      <Live busy={isActive(run)} />
    </>
  );
}
