import { z } from "zod";
import { RootlineError } from "../base/errors.ts";
import { parseDuration } from "../interface/fields.ts";
import type { Incremental } from "../interface/interface.ts";
import { JsonNumber, type PlainJson } from "../record/exact-json.ts";
import type { Item, Metadata } from "../record/item.ts";
import { FieldPath, JsonRecord } from "../record/json-record.ts";
import { exactAt, plainAt } from "../record/pointer.ts";
import { type Cursor, isBefore, moveBack, parseCursor } from "./incremental-cursor.ts";
import { mapBatches } from "./map-batches.ts";
import type { Batch, Source, SourceContext } from "./source.ts";

const cursorText = z
  .string()
  .refine(parseCursor, "It is neither a number nor a timestamp. Write one like 1042 or 2025-06-03T11:05:30Z.");

/** What the store keeps for a pipeline, and a person may set. Null, or no key at all, reads from the top. */
export const checkpointSchema = z.strictObject({
  source: z.custom<PlainJson>().optional().describe("The source's own place, such as its next page."),
  cursor: cursorText.optional().describe("With incremental: all before this value has been read."),
  pending: cursorText
    .optional()
    .describe("The greatest value of an unfinished read. It becomes the cursor at the end."),
  path: z.string().optional().describe("The field that both came from. They are ignored if incremental.path differs."),
});

export type Checkpoint = z.output<typeof checkpointSchema>;

const NO_METADATA: Metadata = { content_type: null, filename: null, source_details: null };
const DAY_MS = 86_400_000;

function toJson(checkpoint: Checkpoint): PlainJson {
  const entries = Object.entries(checkpoint).filter(([, value]) => value !== undefined && value !== null);
  return entries.length > 0 ? Object.fromEntries(entries) : null;
}

function greater(known: Cursor | undefined, next: Cursor | undefined): Cursor | undefined {
  return !known || (next && isBefore(known, next)) ? next : known;
}

/** The value at `path` as the source spelled it. Undefined when it is absent, null or blank, or the item is no JSON. */
function textAt({ payload, errors }: Item, path: FieldPath, tabular: boolean): string | undefined {
  if (payload.kind !== "Json" || errors) return undefined;
  try {
    const record = new JsonRecord(payload.text, tabular);
    const steps = path.stepsIn(record);
    const value = plainAt(record.plain, steps);
    if (typeof value === "string") return value.trim() || undefined;
    if (typeof value !== "number") return undefined;
    if (Number.isSafeInteger(value) && path.isSpelledAsInteger(payload.text)) return String(value);
    const exact = exactAt(record.exact, steps);
    return exact instanceof JsonNumber ? exact.text : undefined;
  } catch {
    // The contract makes a dead letter of broken JSON.
    return undefined;
  }
}

/** Follows one read's cursor values, and leaves out the items from before `since`. */
class Tracker {
  cursor: Cursor | undefined;
  pending: Cursor | undefined;
  readonly since: Cursor | undefined;
  private readonly incremental: Incremental;
  private readonly path: FieldPath;
  private readonly context: SourceContext;
  private sawItem = false;
  private sawValue = false;
  private warnedOfValue = false;

  constructor(incremental: Incremental, saved: Checkpoint, context: SourceContext) {
    this.incremental = incremental;
    this.context = context;
    this.path = new FieldPath(incremental.path);
    if ((saved.path ?? incremental.path) === incremental.path) {
      this.cursor = parseCursor(saved.cursor ?? "");
      this.pending = parseCursor(saved.pending ?? "");
    }
    this.since = this.cursor && parseCursor(moveBack(this.cursor, parseDuration(incremental.lookback ?? "") ?? 0));
  }

  get saved(): Checkpoint {
    const path = this.cursor || this.pending ? this.incremental.path : undefined;
    return { cursor: this.cursor?.text, pending: this.pending?.text, path };
  }

  take(batch: Batch): Batch {
    const tabular = batch.metadata.tabular === true;
    this.sawItem ||= batch.items.length > 0;
    if (batch.inCursorOrder) {
      const last = batch.items.findLast((item) => this.cursorOf(item, tabular));
      this.cursor = greater(this.cursor, last && this.cursorOf(last, tabular));
      return batch;
    }
    // An API that was given the cursor has chosen what is new, perhaps by a clock that its records do not show.
    const since = this.incremental.param === undefined ? this.since : undefined;
    const items = batch.items.filter((item) => {
      const cursor = this.cursorOf(item, tabular);
      this.pending = greater(this.pending, cursor);
      return !(cursor && since && isBefore(cursor, since));
    });
    return { ...batch, items, filtered: (batch.filtered ?? 0) + batch.items.length - items.length };
  }

  advance(): void {
    this.cursor = greater(this.cursor, this.pending);
    this.pending = undefined;
  }

  finish(): void {
    this.advance();
    if (this.sawItem && !this.sawValue && !this.cursor) {
      this.warn("INCREMENTAL_PATH_MISSING", "No record has a value here, so each run reads them all. Check the path.");
    }
    const tomorrow = parseCursor(new Date(Date.now() + DAY_MS).toISOString());
    if (tomorrow && this.cursor && isBefore(tomorrow, this.cursor)) {
      const message = `The cursor ${this.cursor.text} is in the future, so changes until then are not read. Mend that record, then set the checkpoint back.`;
      this.warn("INCREMENTAL_CURSOR_IN_FUTURE", message);
    }
  }

  private cursorOf(item: Item, tabular: boolean): Cursor | undefined {
    const text = textAt(item, this.path, tabular);
    if (text === undefined) return undefined;
    this.sawValue = true;
    const cursor = parseCursor(text);
    const kind = (this.cursor ?? this.pending)?.kind;
    if (cursor && cursor.kind === (kind ?? cursor.kind)) return cursor;
    if (!this.warnedOfValue) {
      const wanted = kind ? `a ${kind}, as the cursor is` : "a number or a timestamp such as 2025-06-03T11:05:30Z";
      this.warn("INCREMENTAL_VALUE_UNORDERED", `Some values here are not ${wanted}. Each run reads those records.`);
      this.warnedOfValue = true;
    }
    return undefined;
  }

  private warn(code: string, message: string): void {
    this.context.warn({ code, path: this.incremental.path, message });
  }
}

function savedCheckpoint(checkpoint: PlainJson): Checkpoint {
  const { data } = checkpointSchema.safeParse(checkpoint ?? {});
  if (data) return data;
  const message = 'The checkpoint cannot be read. Reset it, or set one like {"cursor": "2025-06-03T11:05:30Z"}.';
  throw new RootlineError("CHECKPOINT_INVALID", message, { kind: "invalid" });
}

/** Reads a source, which sees and gives only the `source` part of the checkpoint. `incremental` keeps the rest. */
export async function* readFromCheckpoint(
  read: (context: SourceContext) => Source,
  incremental: Incremental | undefined,
  context: SourceContext,
): Source {
  const saved = savedCheckpoint(context.checkpoint);
  let source = saved.source ?? null;
  if (!incremental) {
    return yield* mapBatches(read({ ...context, checkpoint: source }), (batch) =>
      batch.checkpoint === undefined ? batch : { ...batch, checkpoint: toJson({ source: batch.checkpoint }) },
    );
  }
  const tracker = new Tracker(incremental, saved, context);
  const own = { ...context, checkpoint: source, incremental: { ...incremental, since: tracker.since?.text } };
  let metadata = NO_METADATA;
  const result = yield* mapBatches(read(own), (batch) => {
    if (batch.checkpoint !== undefined) source = batch.checkpoint;
    metadata = batch.metadata;
    const taken = tracker.take(batch);
    if (batch.isLast) tracker.advance();
    return { ...taken, checkpoint: toJson({ source, ...tracker.saved }) };
  });
  if (result.incomplete === undefined) {
    const wasPending = tracker.pending !== undefined;
    tracker.finish();
    if (wasPending) yield { metadata, items: [], checkpoint: toJson({ source, ...tracker.saved }) };
  }
  return { ...result, whole: result.whole && !tracker.since };
}
