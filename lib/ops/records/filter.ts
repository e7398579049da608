import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { type ExactJson, JsonNumber, parseExact } from "../../record/exact-json.ts";
import { exactAt, parsePointer } from "../../record/pointer.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import { isVersionOf } from "../../store/records/history.ts";
import { currentAsOf, type Version } from "../../store/records/read-log.ts";
import { type LogPart, mayHold, seenByRun } from "../../store/records/search.ts";
import { rowId } from "../inputs.ts";
import { requireRun } from "../runs/get.ts";
import type { CompanyScope } from "../verb.ts";

const MOST_SOUGHT_CHARACTERS = 200;

const sought = z.string().max(1024, "It is longer than 1,024 characters. Shorten it.");

/** Picks records. Each key that is set narrows the choice. */
export const recordFilterFields = {
  id: sought.optional().describe("Only the record with exactly this id."),
  q: sought.optional().describe("Only records whose id or one of whose values holds this text, in any letter case."),
  field: sought.optional().describe("Filter by this field: a name, or a JSON pointer such as /lot/id."),
  op: z
    .enum(["is", "is_not", "contains", "empty"])
    .optional()
    .describe("How the field is compared with `value`. The default is `is`, which takes the exact text or digits."),
  value: sought.optional().describe("What the field is compared with. A list matches when one of its items does."),
  run: rowId.optional().describe("The versions that this run saw, in place of the current ones."),
  change: z
    .enum(["new", "changed", "unchanged", "deleted"])
    .optional()
    .describe("With `run`: only those that it counted so."),
};

export type RecordFilter = z.output<z.ZodObject<typeof recordFilterFields>>;

/** Postgres narrows the log down cheaply, and `matches` decides each version that is left. */
export interface CompiledFilter extends LogPart {
  matches(version: Version): boolean;
}

/** Every value in it as text: strings unescaped, numbers by their digits. */
function* textsOf(value: ExactJson | undefined): Generator<string> {
  if (value instanceof Map || Array.isArray(value)) for (const item of value.values()) yield* textsOf(item);
  else if (value !== undefined && value !== null) yield value instanceof JsonNumber ? value.text : String(value);
}

function contentOf({ payload }: Version): ExactJson {
  if (!payload || payload.kind === "Binary") return null;
  return payload.kind === "Json" ? parseExact(payload.text) : payload.text;
}

function holds(text: string): (value: string) => boolean {
  const pattern = new RegExp(RegExp.escape(text), "iu");
  return (value) => pattern.test(value);
}

function fieldTest({ field, op = "is", value = "" }: RecordFilter): (content: ExactJson) => boolean {
  if (!field) return () => true;
  const steps = field.startsWith("/") ? parsePointer(field) : [field];
  const isEmpty = op === "empty" || (op !== "contains" && value === "");
  const test = isEmpty
    ? (text: string) => text !== ""
    : op === "contains"
      ? holds(value)
      : (text: string) => text === value;
  const wanted = isEmpty === (op === "is_not");
  return (content) => textsOf(exactAt(content, steps)).some(test) === wanted;
}

async function partOfLog(scope: CompanyScope, pipeline: Pipeline, { run: id, change }: RecordFilter): Promise<LogPart> {
  const { sql } = scope;
  if (id === undefined) return { after: 0, upTo: pipeline.headSeq, where: currentAsOf(sql, pipeline.headSeq) };
  const { pipelineId, startSeq, endSeq } = await requireRun(scope, id);
  if (pipelineId !== pipeline.id) throw unreadable(`Run ${id} is not a run of ${pipeline.name}.`);
  if (change === undefined) return { after: 0, upTo: endSeq ?? 0, where: seenByRun(sql, id) };
  if (change === "unchanged") return { after: 0, upTo: startSeq ?? 0, where: seenByRun(sql, id) };
  return { after: startSeq ?? 0, upTo: endSeq ?? 0, where: sql`v.change = ${change}` };
}

function unreadable(message: string): RootlineError {
  return new RootlineError("FILTER_INVALID", message, { kind: "invalid" });
}

export async function compileFilter(
  scope: CompanyScope,
  pipeline: Pipeline,
  filter: RecordFilter,
): Promise<CompiledFilter> {
  const { sql } = scope;
  const { id, q, field, op = "is", value, run, change } = filter;
  if (value && !field) throw unreadable("A value needs a field to be compared with. Name the field.");
  if (change && run === undefined) throw unreadable("A kind of change needs a run. Name the run.");

  const whole = await partOfLog(scope, pipeline, filter);
  const part =
    id === undefined ? whole : { ...whole, where: sql`${whole.where} and ${isVersionOf(sql, pipeline.id, id)}` };
  const needed = [q, op === "is" || op === "contains" ? value : undefined].flatMap((text) => text || []);
  const where = needed.reduce(
    (others, text) => sql`${others} and ${mayHold(sql, [...text].slice(0, MOST_SOUGHT_CHARACTERS).join(""))}`,
    part.where,
  );
  const holdsText = q ? holds(q) : undefined;
  const passesField = fieldTest(filter);
  function matches(version: Version): boolean {
    const content = contentOf(version);
    return passesField(content) && (!holdsText || holdsText(version.recordId) || textsOf(content).some(holdsText));
  }
  return { ...part, where, matches: q || field ? matches : () => true };
}
