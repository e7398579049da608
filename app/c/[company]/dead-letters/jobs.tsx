import type { ReactNode } from "react";
import { cancelRun } from "../../../../lib/ops/runs/cancel.ts";
import { getRun } from "../../../../lib/ops/runs/get.ts";
import type { Run } from "../../../../lib/ops/types.ts";
import { ActionButton } from "../../../_kit/button.tsx";
import { formatCount, visible } from "../../../_kit/format.ts";
import { Link } from "../../../_kit/link.tsx";
import { Notice } from "../../../_kit/notice.tsx";
import { runPath } from "../../../_kit/paths.ts";
import { STATUSES } from "../../../_kit/status.tsx";
import { numberIn } from "../../../_server/address.ts";
import { Allowed } from "../../../_server/allowed.tsx";
import { tryLoad } from "../../../_server/load.ts";
import { isActive, RunProgress } from "../_parts/run-progress.tsx";
import { RUN_KINDS } from "../_parts/run-table.tsx";
import { cancelAction } from "../actions.ts";

const MOST_WATCHED = 50;

/** The runs that an address's `watch` names. Load them before what they change, so that an ended one has its effect beside it. */
export async function loadWatched(company: string, watch = ""): Promise<Run[]> {
  const ids = [...new Set(watch.split(","))].slice(0, MOST_WATCHED).flatMap((id) => numberIn(id) ?? []);
  const results = await Promise.all(ids.map((run) => tryLoad(getRun, { company, run })));
  return results.flatMap((result) => (result.ok ? result.value : []));
}

function describeOutcome({ tallies, counts }: Run): string {
  const { resolved, superseded, replayed, discarded, reopened } = tallies;
  const parts = Object.entries({
    resolved,
    superseded,
    replayed,
    discarded,
    reopened,
    "rejected again": counts.rejected,
  });
  return (
    parts.flatMap(([name, count]) => (count ? `${formatCount(count)} ${name}` : [])).join(", ") || "nothing was changed"
  );
}

/** A background run on dead letters: its progress, and then what came of it. */
export function Job({ company, run }: { company: string; run: Run }): ReactNode {
  const name = (
    <Link href={runPath(company, run.id)} className="quiet-link underline">
      {RUN_KINDS[run.kind]} #{run.id} of {run.pipeline}
    </Link>
  );
  if (isActive(run)) {
    const cancel = <ActionButton action={cancelAction.bind(null, company, run.id)}>Cancel</ActionButton>;
    return (
      <Notice
        tone="accent"
        title={
          <>
            {name} is {run.status}.
          </>
        }
        actions={
          <Allowed verb={cancelRun} company={company}>
            {cancel}
          </Allowed>
        }
      >
        <RunProgress company={company} run={run} />
        <progress aria-label="Progress" className="mt-2" value={run.counts.read} max={run.selection?.total || 1} />
      </Notice>
    );
  }
  const { tone, label } = STATUSES[run.status];
  const ending = run.status === "succeeded" ? "Done" : label;
  return (
    <Notice
      tone={tone === "good" && run.counts.rejected > 0 ? "warn" : tone}
      title={
        <>
          {ending}: {describeOutcome(run)}.
        </>
      }
      actions={name}
    >
      {run.error && visible(run.error.message)}
    </Notice>
  );
}
