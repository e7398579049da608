import type { Alterations } from "./alterations.ts";

/** Batches of records, each as its exact JSON text. */
export type Rows = AsyncIterable<string[]>;

export interface WriteContext {
  scratchFolder: string;
  alterations: Alterations;
}

/** Turns records into the pieces of one file. Text is sent as UTF-8. It frees what it holds when it is stopped. */
export type Writer = (rows: Rows, context: WriteContext) => AsyncIterable<string | Uint8Array>;
