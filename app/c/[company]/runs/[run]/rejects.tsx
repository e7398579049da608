import type { ReactNode } from "react";
import { groupDeadLetters } from "../../../../../lib/ops/dead-letters/browse.ts";
import type { Run } from "../../../../../lib/ops/types.ts";
import { Count } from "../../../../_kit/count.tsx";
import { shorten } from "../../../../_kit/format.ts";
import { Section } from "../../../../_kit/layout.tsx";
import { deadLettersPath } from "../../../../_kit/paths.ts";
import { type Column, Table } from "../../../../_kit/table.tsx";
import { load } from "../../../../_server/load.ts";
import { reasonLabel } from "../../dead-letters/filter.ts";
import type { Group } from "../../dead-letters/groups.tsx";

const MOST_REASONS = 10;

/** It waits for the run's end, so that following a run stays cheap. */
export async function RunRejects({ company, run }: { company: string; run: Run }): Promise<ReactNode> {
  if (!run.finishedAt || run.counts.rejected === 0) return null;
  const filter = { pipeline: run.pipeline, run: run.id, status: "all" } as const;
  const { groups } = await load(groupDeadLetters, { company, ...filter });
  const columns: Column<Group>[] = [
    {
      header: "Reason",
      wide: true,
      cell: ({ code, path }) => (
        <>
          {reasonLabel(code)} <code className="ml-1 text-muted">{shorten(path, 80)}</code>
        </>
      ),
    },
    {
      header: "Dead letters",
      align: "right",
      cell: ({ code, path, count }) => (
        <Count value={count} href={deadLettersPath(company, { ...filter, code, path })} />
      ),
    },
  ];
  return (
    <Section flush title="Why records were rejected" description="A payload that came twice is one dead letter.">
      <Table
        label="Reasons"
        columns={columns}
        rows={groups.slice(0, MOST_REASONS)}
        rowKey={({ code, path }) => code + path}
      />
    </Section>
  );
}
