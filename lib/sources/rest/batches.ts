import type { Metadata, Position } from "../../record/item.ts";
import { payloadSize } from "../../record/payload.ts";
import { BATCH_BYTES, BATCH_ITEMS, type Batch } from "../source.ts";
import type { Body } from "./body.ts";
import type { Content } from "./content.ts";

interface Remainder {
  /** What is left over, for the caller to give a checkpoint. */
  last: Batch;
  /** How many items the response held in all. */
  count: number;
}

function metadataOf({ response, settings }: Body): Metadata {
  return {
    content_type: response.headers["content-type"] ?? "application/octet-stream",
    filename: null,
    // `openSource` masks its secrets, since only that knows which of them were references.
    source_details: { source_type: "rest", locator: settings.url },
  };
}

/** Yields a response's full batches, and returns the last one. `page` goes into each item's position. */
export async function* fullBatches(body: Body, content: Content, page?: Position): AsyncGenerator<Batch, Remainder> {
  let batch: Batch = { metadata: metadataOf(body), items: [] };
  let size = 0;
  let count = 0;
  for await (const { items, tabular = false } of content.parts) {
    for (const item of items) {
      const changesKind = tabular !== (batch.metadata.tabular ?? false);
      if (batch.items.length >= BATCH_ITEMS || size >= BATCH_BYTES || changesKind) {
        if (batch.items.length > 0) yield batch;
        batch = { metadata: { ...metadataOf(body), ...(tabular && { tabular }) }, items: [] };
        size = 0;
      }
      batch.items.push(page ? { ...item, position: { ...page, ...item.position } } : item);
      size += payloadSize(item.payload);
      count++;
    }
  }
  return { last: batch, count };
}
