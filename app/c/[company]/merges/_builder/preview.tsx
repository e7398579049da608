import type { ReactNode } from "react";
import type { InputMatch } from "../../../../../lib/ops/merges/preview.ts";
import { formatCount, plural, shorten, shortenId, visible } from "../../../../_kit/format.ts";
import { IssueList } from "../../../../_kit/notice.tsx";
import { Badge } from "../../../../_kit/status.tsx";
import { type Column, Table } from "../../../../_kit/table.tsx";
import type { Preview } from "./actions.ts";

/** Never rounds to all or to none. */
function percent(part: number, whole: number): string {
  const rounded = Math.round((100 * part) / whole);
  if (rounded === 0 && part > 0) return "Under 1%";
  if (rounded === 100 && part < whole) return "Over 99%";
  return `${rounded}%`;
}

function Match({ input, compares }: { input: InputMatch; compares: boolean }): ReactNode {
  const { pipeline, rows, matched, unmatchedKeys, rejected, firstErrors } = input;
  const isRated = compares && rows > 0;
  return (
    <li aria-label={pipeline} className="flex flex-col gap-1.5 px-4 py-3 not-first:border-t">
      <p className="flex flex-wrap justify-between gap-x-3">
        <span className="font-medium wrap-anywhere">{pipeline}</span>
        <span className="text-muted">
          {isRated && <strong className="font-semibold text-ink">{percent(matched, rows)} matched,</strong>}{" "}
          {isRated && `${formatCount(matched)} of `}
          {plural(rows, "row")}
        </span>
      </p>
      {isRated && <progress aria-label={`Match rate of ${pipeline}`} value={matched} max={rows} />}
      {isRated && unmatchedKeys.length > 0 && (
        <p className="text-xs text-muted wrap-anywhere">
          In no other input:{" "}
          <code className="whitespace-pre-wrap">
            {unmatchedKeys.map((key) => `"${shortenId(key, 40)}"`).join(", ")}
          </code>
          {rows - matched > unmatchedKeys.length && " …"}
        </p>
      )}
      {rejected > 0 && (
        <div className="rounded-md bg-warn-soft px-2.5 py-1.5 text-xs">
          <p className="font-medium">{plural(rejected, "record")} would be rejected.</p>
          <IssueList issues={firstErrors.slice(0, 2)} />
        </div>
      )}
    </li>
  );
}

function namesOf(inputs: readonly InputMatch[]): string {
  return [...new Set(inputs.map(({ pipeline }) => pipeline))].join(", ");
}

/** `compares` is false for a mode in which keys play no part. */
export function Matches({ preview: { inputs }, compares }: { preview: Preview; compares: boolean }): ReactNode {
  const sampled = namesOf(inputs.filter(({ isWhole }) => !isWhole));
  const unsearched = namesOf(inputs.filter(({ isSearched }) => !isSearched));
  const isRated = compares && inputs.length > 1;
  return (
    <>
      <ul>
        {inputs.map((input, index) => (
          <Match key={index} input={input} compares={isRated} />
        ))}
      </ul>
      {isRated && inputs.every(({ rows, matched }) => rows > 0 && matched === 0) && (
        <p className="border-t bg-warn-soft px-4 py-2 text-xs">
          No key is in two inputs, so nothing would be combined. Give each input a key field that holds the same values.
        </p>
      )}
      {sampled && (
        <p className="border-t px-4 py-2 text-xs text-muted">
          These figures are for the first records of {sampled}.{" "}
          {isRated &&
            (unsearched
              ? `Only part of ${unsearched} could be searched for their keys, so more may match.`
              : "Their keys were sought in the whole of every input.")}
        </p>
      )}
    </>
  );
}

export function describeRecords({ inputs, keys, duplicates }: Preview, isJoin: boolean): string {
  const scope = inputs.every(({ isWhole }) => isWhole) ? "the" : "a sample of";
  const remedy = isJoin ? " To keep them, tick “Collect” on their input." : "";
  const passedOver =
    duplicates > 0 ? ` ${plural(duplicates, "row")} would be passed over for another with the same key.${remedy}` : "";
  return keys === 0 ? "It would give no records." : `Examples from ${scope} ${plural(keys, "record")}.${passedOver}`;
}

export function PreviewRecords({ preview: { inputs, columns, records } }: { preview: Preview }): ReactNode {
  type Row = Preview["records"][number];
  const fields = columns.map(
    (name, index): Column<Row> => ({ header: `/${name}`, heading: visible(name), cell: ({ cells }) => cells[index] }),
  );
  const key: Column<Row> = {
    header: "Key",
    cell: (row) => <code className="font-semibold">{shorten(row.key, 60)}</code>,
  };
  const found: Column<Row> = {
    header: "Found in",
    cell: ({ foundIn }) => (
      <Badge tone={foundIn.length > 1 ? "good" : "neutral"}>
        {shorten(namesOf(inputs.filter((_, index) => foundIn.includes(index))), 60)}
        {foundIn.length === 1 && " only"}
      </Badge>
    ),
  };
  const shown = inputs.length > 1 ? [key, found, ...fields] : [key, ...fields];
  return <Table label="Example records" columns={shown} rows={records} rowKey={(row) => row.key} />;
}
