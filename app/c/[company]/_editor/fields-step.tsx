"use client";

import { type ReactNode, useState } from "react";
import type { FieldReport, InspectReport } from "../../../../lib/ops/drafts/inspect.ts";
import { isPointer, isWithin } from "../../../../lib/record/pointer.ts";
import { Button } from "../../../_kit/button.tsx";
import { formatCount, plural, shorten, visible } from "../../../_kit/format.ts";
import { Section } from "../../../_kit/layout.tsx";
import { IssueList, Notice } from "../../../_kit/notice.tsx";
import { type Column, Table } from "../../../_kit/table.tsx";
import { type Draft, listAt } from "./draft.ts";
import { IdVerdict } from "./id-verdict.tsx";
import { FORM_GRID, SchemaFields } from "./schema-form.tsx";
import type { FormSchemas } from "./schemas.ts";
import type { Editing } from "./use-editing.ts";

const IDS = "/record_id_paths";
const REQUIRED = "/required_paths";

type Row = Pick<FieldReport, "path"> & { field?: FieldReport };

function toggle(draft: Draft, list: string, path: string, isOn: boolean): void {
  const paths = isOn ? [...listAt(draft, list), path] : listAt(draft, list).filter((each) => each !== path);
  draft.set(list, paths.length > 0 ? paths : undefined);
  if (list !== IDS) return;
  // The strict policy needs an id, and with one it is what people expect.
  if (paths.length === 0) draft.set("/record_id_policy", undefined);
  else if (isOn && paths.length === 1 && !draft.get("/record_id_policy")) draft.set("/record_id_policy", "strict");
}

function tickColumn(draft: Draft, header: string, list: string): Column<Row> {
  return {
    header,
    cell: ({ path, field }) =>
      (!field || (isPointer(path) && !/\/\*(?:\/|$)/.test(path))) && (
        <input
          type="checkbox"
          aria-label={`${header}: ${path}`}
          className="block size-4"
          checked={listAt(draft, list).includes(path)}
          onChange={({ target }) => toggle(draft, list, path, target.checked)}
        />
      ),
  };
}

function describeType({ types, looks_like }: FieldReport): string {
  const names = Object.keys(types).filter((type) => type !== "null");
  const isTelling = looks_like && names.includes("string");
  return (names.join(" or ") || "null") + (isTelling ? ` (${looks_like})` : "");
}

const FACT_COLUMNS: Column<Row>[] = [
  { header: "Type", secondary: true, cell: ({ field }) => field && describeType(field) },
  {
    header: "Filled",
    align: "right",
    secondary: true,
    cell: ({ field }) => field && `${Math.floor(100 * (1 - field.empty_share))}%`,
  },
  {
    header: "Distinct",
    align: "right",
    secondary: true,
    cell: ({ field }) =>
      field?.distinct ? `${field.distinct_is_exact ? "" : "≈ "}${formatCount(field.distinct)}` : null,
  },
];

function fieldColumn(report: InspectReport | undefined): Column<Row> {
  return {
    header: "Field",
    wide: true,
    cell: ({ path, field }) => (
      <div className="flex flex-wrap items-baseline gap-x-3">
        <code className="font-medium">{visible(path) || "(the record)"}</code>
        <span className="text-xs text-muted">
          {field ? shorten(field.examples.join(", "), 60) : report && "Not in the sample under this name"}
        </span>
      </div>
    ),
  };
}

function AddField({ onAdd }: { onAdd(path: string): void }): ReactNode {
  const [name, setName] = useState("");
  function add(): void {
    if (name.trim()) onAdd(name.trim().replace(/^\/?/, "/"));
    setName("");
  }
  return (
    <div className="flex gap-2">
      <input
        aria-label="Another field"
        placeholder="Another field, such as /lot/id"
        className="control w-64"
        value={name}
        onChange={({ target }) => setName(target.value)}
        onKeyDown={({ key }) => key === "Enter" && add()}
      />
      <Button onClick={add}>Add field</Button>
    </div>
  );
}

function describeSample({ rows, incomplete, detected, paging, fields_capped }: InspectReport): string {
  const format = detected.format ? ` of ${detected.format.toUpperCase()}` : "";
  const capped = fields_capped && "There are more fields than are listed.";
  return [
    `From ${incomplete ? "the first " : ""}${plural(rows, "record")}${format}.`,
    paging && `Paging: ${paging}.`,
    capped,
  ]
    .filter(Boolean)
    .join(" ");
}

export function FieldsStep({ editing, schemas }: { editing: Editing; schemas: FormSchemas }): ReactNode {
  const { draft, inspection } = editing;
  const report = inspection.value;
  const chosen = [...listAt(draft, IDS), ...listAt(draft, REQUIRED)];
  // A row stays when its last tick is taken away.
  const [named, setNamed] = useState(chosen);
  const found = report?.fields.map((field): Row => ({ path: field.path, field })) ?? [];
  const others = [...new Set([...named, ...chosen])].filter((path) => !found.some((row) => row.path === path));
  const issues = draft.issues.filter(({ path }) => isWithin(path ?? "", IDS) || isWithin(path ?? "", REQUIRED));
  const ticks = [tickColumn(draft, "Id", IDS), tickColumn(draft, "Required", REQUIRED)];
  const description = report
    ? describeSample(report)
    : "Tick those that identify a record, and those that it must have.";
  return (
    <Section flush title="Fields" description={description}>
      <div className="max-h-[30rem] overflow-y-auto border-b empty:hidden">
        {found.length + others.length > 0 && (
          <Table
            label="Fields"
            columns={[...ticks, fieldColumn(report), ...(report ? FACT_COLUMNS : [])]}
            rows={[...found, ...others.map((path) => ({ path }))]}
            rowKey={({ path }) => path}
          />
        )}
      </div>
      <div className="flex flex-col gap-4 p-4">
        {issues.length > 0 && (
          <Notice tone="bad" title="These fields cannot be used.">
            <IssueList issues={issues} />
          </Notice>
        )}
        <div role="status">
          <IdVerdict
            ids={listAt(draft, IDS)}
            report={report}
            preview={editing.isPreviewFresh ? editing.preview.value : undefined}
          />
        </div>
        {report && report.warnings.length > 0 && !editing.preview.value && (
          <Notice tone="warn" title="Reading the source gave warnings.">
            <IssueList issues={report.warnings} />
          </Notice>
        )}
        <AddField onAdd={(path) => setNamed([...named, path])} />
        <div key={editing.epoch} className={FORM_GRID}>
          <SchemaFields
            draft={draft}
            pointer=""
            schema={schemas.contract}
            omit={["$schema", "name", "version", "driver", "record_id_paths", "required_paths"]}
            more="More rules: filter, redaction, incremental reads, deletions"
          />
        </div>
      </div>
    </Section>
  );
}
