import { RootlineError } from "../base/errors.ts";
import { payloadBytes } from "../record/payload.ts";
import type { Source } from "../sources/source.ts";

export interface SampleLimits {
  maxRows: number;
  /** It stops after the batch that passes this size. */
  maxBytes?: number;
  /** A source that has given nothing by then fails. */
  maxMs?: number;
}

export function sourceTooSlow(ms: number): RootlineError {
  const message = `The source gave no record within ${ms / 1000} s. Check its address, and that it can be reached from here.`;
  return new RootlineError("SOURCE_TOO_SLOW", message);
}

/** A source's first rows. Nothing is acknowledged, since a look at a source must leave no trace. */
export async function* firstRows(
  open: (signal: AbortSignal) => Source,
  signal: AbortSignal,
  { maxRows, maxBytes, maxMs }: SampleLimits,
): Source {
  const late = new AbortController();
  const timer = maxMs && setTimeout(() => late.abort(sourceTooSlow(maxMs)), maxMs);
  const source = open(AbortSignal.any([signal, late.signal]));
  let rows = 0;
  let bytes = 0;
  const cutShort = (why = ""): { whole: false; incomplete: string } => ({
    whole: false,
    incomplete: `Only the first ${rows.toLocaleString("en")} records were read${why}.`,
  });
  try {
    for (let next = await source.next(); ; next = await source.next()) {
      if (next.done) return next.value;
      const { metadata, items, filtered } = next.value;
      const taken = items.slice(0, maxBytes && bytes > maxBytes ? 0 : maxRows - rows);
      rows += taken.length;
      if (maxBytes) for (const { payload } of taken) bytes += payloadBytes(payload).length;
      yield { metadata, items: taken, filtered };
      if (taken.length < items.length) return cutShort();
    }
  } catch (error) {
    if (!late.signal.aborted || signal.aborted) throw error;
    if (rows === 0) throw late.signal.reason;
    return cutShort(", as time ran out");
  } finally {
    clearTimeout(timer);
    await source.return({ whole: false });
  }
}
