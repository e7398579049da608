import { UNLIMITED_REACH } from "../base/reach.ts";
import type { PlainJson } from "../record/exact-json.ts";
import { driverOf, type Interface } from "./parse-interface.ts";
import type { Batch, ReadResult, Source, SourceContext, SourceMemory } from "./source.ts";

/** A source's batches, each passed through `change`. Stopping it stops the source. */
export async function* mapBatches(source: Source, change: (batch: Batch) => Batch): Source {
  let result: ReadResult = { whole: false };
  async function* batches(): AsyncGenerator<Batch> {
    result = yield* source;
  }
  for await (const batch of batches()) yield change(batch);
  return result;
}

/** Starts a read of an interface's source. Every surface reads through this. */
export function openSource({ driver }: Interface, context: SourceContext): Source {
  return mapBatches(driverOf(driver).read(driver, context), (batch) => {
    const { content_type = batch.metadata.content_type, filename = batch.metadata.filename } = driver;
    return { ...batch, metadata: { ...batch.metadata, content_type, filename } };
  });
}

function transientMemory(): SourceMemory {
  const values = new Map<string, PlainJson>();
  return { get: (key) => values.get(key), set: async (key, value) => void values.set(key, value) };
}

/** The context of a read from the top that keeps nothing, but for what `overrides` supplies. */
export function sourceContext(overrides: Partial<SourceContext> = {}): SourceContext {
  return {
    signal: new AbortController().signal,
    checkpoint: null,
    mode: "drain",
    memory: transientMemory(),
    reach: UNLIMITED_REACH,
    warn: () => {},
    ...overrides,
  };
}
