import type { Batch, ReadResult, Source } from "./source.ts";

/** A source's batches, each passed through `change`. Stopping it stops the source. */
export async function* mapBatches(source: Source, change: (batch: Batch) => Batch): Source {
  let result: ReadResult = { whole: false };
  async function* batches(): AsyncGenerator<Batch> {
    result = yield* source;
  }
  for await (const batch of batches()) yield change(batch);
  return result;
}
