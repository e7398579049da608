"use client";

import { ArchiveRestore, CircleMinus, RotateCcw } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { DeadLetterStatus } from "../../../../lib/ops/types.ts";
import { ActionButton, ButtonLink } from "../../../_kit/button.tsx";
import { Confirm } from "../../../_kit/confirm.tsx";
import { formatCount, plural } from "../../../_kit/format.ts";
import { useHydrated } from "../../../_kit/hydrated.ts";
import { Link } from "../../../_kit/link.tsx";
import { deadLetterPath } from "../../../_kit/paths.ts";
import { Badge, StatusBadge } from "../../../_kit/status.tsx";
import { type Column, Table } from "../../../_kit/table.tsx";
import { Time } from "../../../_kit/time.tsx";
import { type BulkAction, bulkAction } from "./actions.ts";
import type { LetterFilter } from "./filter.ts";

export interface LetterRow {
  id: number;
  pipeline: string;
  status: DeadLetterStatus;
  reason: string;
  start: string;
  hasFix: boolean;
  seenCount: number;
  lastSeenAt: Date;
}

interface ListProps {
  company: string;
  filter: LetterFilter;
  rows: LetterRow[];
  /** How many the filter holds, in digits. */
  total: string;
  /** Whether the reader may replay, discard and reopen them. */
  mayAct: boolean;
}

function BulkButtons({
  company,
  filter,
  total,
  ids,
}: Omit<ListProps, "rows" | "mayAct"> & { ids: number[] }): ReactNode {
  const chosen = ids.length > 0 ? ids : undefined;
  const which = chosen ? `${formatCount(chosen.length)} selected` : `all ${total}`;
  const perform =
    (action: BulkAction): (() => ReturnType<typeof bulkAction>) =>
    () =>
      bulkAction(company, filter, action, chosen);
  if (filter.status === "discarded") {
    return (
      <ActionButton small action={perform("reopen")}>
        <ArchiveRestore /> Reopen {which}
      </ActionButton>
    );
  }
  return (
    <div className="flex flex-wrap gap-2">
      <Confirm
        small
        trigger={
          <>
            <CircleMinus /> Discard {which}
          </>
        }
        title={`Discard ${which}?`}
        submit="Discard"
        action={perform("discard")}
      >
        They stay discarded when the source sends them again. You can reopen them from the Discarded tab.
      </Confirm>
      <ActionButton small variant="primary" title="Take them through the current contract" action={perform("replay")}>
        <RotateCcw /> Replay {which}
      </ActionButton>
    </div>
  );
}

function Tick({
  label,
  checked,
  onChange,
}: {
  label: string;
  checked: boolean;
  onChange(checked: boolean): void;
}): ReactNode {
  return (
    <input
      type="checkbox"
      aria-label={label}
      className="block size-4"
      disabled={!useHydrated()}
      checked={checked}
      onChange={(event) => onChange(event.target.checked)}
    />
  );
}

function letterColumns(company: string, filter: LetterFilter, mayAct: boolean): Column<LetterRow>[] {
  return [
    {
      header: "Reason and payload",
      wide: true,
      cell: ({ id, reason, start, hasFix, status }) => (
        <div className="grid">
          <p className="flex flex-wrap items-center gap-x-2">
            <Link href={deadLetterPath(company, id, filter)}>
              <span className="mr-1 text-muted">#{id}</span> {reason}
            </Link>
            {filter.status === "all" && <StatusBadge status={status} />}
            {hasFix && <Badge>Edited</Badge>}
          </p>
          <p className="mt-0.5 truncate font-mono text-xs text-muted">{start}</p>
        </div>
      ),
    },
    { header: "Pipeline", secondary: true, cell: (row) => row.pipeline },
    {
      header: "Last seen",
      secondary: true,
      align: "right",
      cell: ({ lastSeenAt, seenCount }) => (
        <>
          <Time at={lastSeenAt} />
          {seenCount > 1 && <p className="text-xs text-muted">{plural(seenCount, "time")}</p>}
        </>
      ),
    },
    {
      header: "Actions",
      heading: null,
      secondary: true,
      cell: ({ id, status }) => (
        <ButtonLink small href={deadLetterPath(company, id, filter)}>
          {mayAct && status === "open" ? "Fix" : "View"}
        </ButtonLink>
      ),
    },
  ];
}

/** The actions take the ticked rows, or the whole filter when none is ticked. */
export function LetterList({ company, filter, rows, total, mayAct }: ListProps): ReactNode {
  const [ticked, setTicked] = useState<number[]>([]);
  const ids = rows.map(({ id }) => id).filter((id) => ticked.includes(id));
  const hasActions = mayAct && ["open", "discarded"].includes(filter.status ?? "open");
  const ticks: Column<LetterRow> = {
    header: "Select",
    heading: (
      <Tick
        label="Select this page"
        checked={ids.length === rows.length}
        onChange={(on) => setTicked(on ? rows.map(({ id }) => id) : [])}
      />
    ),
    cell: ({ id }) => (
      <Tick
        label={`Select dead letter ${id}`}
        checked={ids.includes(id)}
        onChange={(on) => setTicked(on ? [...ids, id] : ids.filter((other) => other !== id))}
      />
    ),
  };
  return (
    <>
      <div className="flex min-h-11 flex-wrap items-center gap-2 border-b px-4 py-1.5">
        <h2 className="mr-auto font-semibold">
          {total} dead {total === "1" ? "letter" : "letters"}
        </h2>
        {hasActions && <BulkButtons company={company} filter={filter} total={total} ids={ids} />}
      </div>
      <Table
        label="Dead letters"
        columns={[...(hasActions ? [ticks] : []), ...letterColumns(company, filter, mayAct)]}
        rows={rows}
        rowKey={(row) => row.id}
      />
    </>
  );
}
