import { mapBatches } from "../sources/map-batches.ts";
import type { Source } from "../sources/source.ts";

/** For a read that has no use for record ids. It spares the contract hashing each record to make one. */
export function withoutIds(source: Source): Source {
  return mapBatches(source, (batch) => ({ ...batch, items: batch.items.map((item) => ({ ...item, recordId: "" })) }));
}
