"use server";

import { redirect } from "next/navigation";
import { RootlineError } from "../../../../../lib/base/errors.ts";
import { parseDocument } from "../../../../../lib/interface/document.ts";
import { isPlainObject } from "../../../../../lib/interface/validate.ts";
import { type MergePreview, previewMerge } from "../../../../../lib/ops/merges/preview.ts";
import { addPipeline } from "../../../../../lib/ops/pipelines/add.ts";
import { parseExact, stringifyExact } from "../../../../../lib/record/exact-json.ts";
import type { Payload } from "../../../../../lib/record/payload.ts";
import { shorten } from "../../../../_kit/format.ts";
import { companyPath } from "../../../../_kit/paths.ts";
import { payloadLine } from "../../../../_kit/payload.tsx";
import { type Result, refusal } from "../../../../_kit/result.ts";
import { act } from "../../../../_server/act.ts";

/** A preview whose records are cut to what a table shows. */
export interface Preview extends Omit<MergePreview, "records"> {
  columns: string[];
  records: { key: string; foundIn: number[]; cells: string[] }[];
}

const MOST_COLUMNS = 30;
const MOST_RECORDS = 8;
const CELL_CHARACTERS = 60;

function cellsOf(payload: Payload): Map<string, string> {
  const value = payload.kind === "Json" ? parseExact(payload.text, Number.POSITIVE_INFINITY) : undefined;
  if (!(value instanceof Map)) return new Map([["Payload", payloadLine(payload)]]);
  return new Map(
    [...value].map(([name, member]) => [
      name,
      shorten(typeof member === "string" ? member : stringifyExact(member), CELL_CHARACTERS),
    ]),
  );
}

function tabulate({ records, ...rest }: MergePreview): Preview {
  const rows = records
    .slice(0, MOST_RECORDS)
    .sort(
      (left, right) => right.foundIn.length - left.foundIn.length || (left.foundIn[0] ?? 0) - (right.foundIn[0] ?? 0),
    )
    .map(({ payload, ...row }) => ({ ...row, cells: cellsOf(payload) }));
  const columns = [...new Set(rows.flatMap(({ cells }) => [...cells.keys()]))].slice(0, MOST_COLUMNS);
  return {
    ...rest,
    columns,
    records: rows.map(({ cells, ...row }) => ({ ...row, cells: columns.map((column) => cells.get(column) ?? "") })),
  };
}

async function withDocument<Value>(
  text: string,
  use: (document: unknown) => Promise<Result<Value>>,
): Promise<Result<Value>> {
  try {
    return await use(await parseDocument(text, "The interface"));
  } catch (error) {
    if (error instanceof RootlineError) return refusal(error);
    throw error;
  }
}

export async function previewAction(company: string, text: string): Promise<Result<Preview>> {
  // A merge can be tried before it has a name.
  const named = (document: unknown): unknown => (isPlainObject(document) ? { ...document, name: "preview" } : document);
  return withDocument(text, (document) => act(previewMerge, { company, document: named(document) }, tabulate));
}

/** `name` is that of the merge being edited. A new one never replaces a pipeline. */
export async function saveAction(company: string, name: string | undefined, text: string): Promise<Result> {
  return withDocument(text, (document) =>
    act(addPipeline, { company, document, name, approve: true, replace: name !== undefined }, () =>
      redirect(companyPath(company, "/merges")),
    ),
  );
}
