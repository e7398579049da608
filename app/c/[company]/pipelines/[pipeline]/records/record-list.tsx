"use client";

import { LoaderCircle } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import type { RecordFilter } from "../../../../../../lib/ops/records/filter.ts";
import { Button } from "../../../../../_kit/button.tsx";
import { classes, shorten, shortenId } from "../../../../../_kit/format.ts";
import { Link } from "../../../../../_kit/link.tsx";
import { pipelinePath, recordPath } from "../../../../../_kit/paths.ts";
import { settle } from "../../../../../_kit/settle.ts";
import { type Column, Pager, Table } from "../../../../../_kit/table.tsx";
import { Time } from "../../../../../_kit/time.tsx";
import { toast } from "../../../../../_kit/toast.tsx";
import { searchOnAction } from "./actions.ts";
import type { Findings, RecordRow } from "./rows.ts";

const MOST_COLUMNS = 40;

interface RecordListProps {
  company: string;
  pipeline: string;
  filter: RecordFilter;
  cursor: string | undefined;
  pageSize: number;
  first: Findings;
  empty: ReactNode;
}

function fieldColumn(field: string, rows: RecordRow[]): Column<RecordRow> {
  const cellOf = (row: RecordRow): RecordRow["cells"][number] | undefined =>
    row.cells.find((cell) => cell.field === field);
  const kinds = new Set(rows.map((row) => cellOf(row)?.kind));
  return {
    header: `field ${field}`,
    heading: <span className="font-mono">{shorten(field, 40)}</span>,
    align: kinds.has("number") && !kinds.has("string") ? "right" : undefined,
    cell(row) {
      const cell = cellOf(row);
      return (
        cell && <span className={classes("font-mono text-xs", cell.kind === "other" && "text-muted")}>{cell.text}</span>
      );
    },
  };
}

function fieldsOf(rows: RecordRow[]): string[] {
  return [...new Set(rows.flatMap(({ cells }) => cells.map(({ field }) => field)))];
}

function columnsFor(company: string, pipeline: string, rows: RecordRow[]): Column<RecordRow>[] {
  const fields = fieldsOf(rows).slice(0, MOST_COLUMNS);
  // The field that the id is taken from would only repeat it.
  const idField = fields.find((field) =>
    rows.every(({ id, cells }) => cells.some((cell) => cell.field === field && cell.text === id)),
  );
  return [
    {
      header: "Record id",
      heading: idField && fieldColumn(idField, rows).heading,
      cell: ({ id }) => (
        <Link href={recordPath(company, pipeline, id)} className="quiet-link font-mono text-xs text-accent">
          {id.trim() ? (idField ? shorten(id, 80) : shortenId(id, 32)) : JSON.stringify(id)}
        </Link>
      ),
    },
    ...fields.filter((field) => field !== idField).map((field) => fieldColumn(field, rows)),
    {
      header: "Written",
      align: "right",
      cell: (row) => (
        <span className="text-xs text-muted">
          <Time at={row.committedAt} />
        </span>
      ),
    },
  ];
}

/** Shows what a search has found so far, and asks for the rest until the page is full or the log ends. */
export function RecordList({ company, pipeline, filter, cursor, pageSize, first, empty }: RecordListProps): ReactNode {
  const [grown, setGrown] = useState<Findings>();
  const [isStopped, setStopped] = useState(false);
  const { rows, next, isStillLooking, searched } = grown ?? first;

  useEffect(() => {
    if (!isStillLooking || isStopped || next === null) return;
    let isWanted = true;
    settle(searchOnAction({ company, pipeline, ...filter, cursor: next, limit: pageSize - rows.length })).then(
      (result) => {
        if (!isWanted) return;
        if (result.ok) return setGrown({ ...result.value, rows: [...rows, ...result.value.rows] });
        toast(result.message, "bad");
        setStopped(true);
      },
    );
    return () => {
      isWanted = false;
    };
  }, [company, pipeline, filter, pageSize, rows, next, isStillLooking, isStopped]);

  return (
    <>
      {isStillLooking && (
        <div className="flex items-center gap-3 px-4 py-2 not-last:border-b">
          <LoaderCircle className={classes("text-accent", !isStopped && "motion-safe:animate-spin")} />
          <p role="status" className="shrink-0">
            {isStopped ? "Stopped" : "Still looking"}: {Math.floor(searched * 100)}% searched
          </p>
          <progress aria-label="Searched" value={searched} className="min-w-0" />
          <Button small onClick={() => setStopped(!isStopped)}>
            {isStopped ? "Go on" : "Stop"}
          </Button>
        </div>
      )}
      {rows.length > 0 && (
        <Table label="Records" columns={columnsFor(company, pipeline, rows)} rows={rows} rowKey={(row) => row.seq} />
      )}
      {fieldsOf(rows).length > MOST_COLUMNS && (
        <p className="border-t px-4 py-2 text-xs text-muted">
          Only the first {MOST_COLUMNS} fields have a column. Open a record to see them all.
        </p>
      )}
      {rows.length === 0 && !isStillLooking && empty}
      {!isStillLooking && (
        <Pager path={pipelinePath(company, pipeline, "/records")} query={{ ...filter, cursor }} next={next} />
      )}
    </>
  );
}
