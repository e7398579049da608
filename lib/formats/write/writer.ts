import { MAX_DEPTH } from "../../record/limits.ts";
import type { Alterations } from "./alterations.ts";

/** An envelope wraps a payload that may itself be at the limit. */
export const MAX_ROW_DEPTH = MAX_DEPTH + 8;

/** Batches of records, each as its exact JSON text. */
export type Rows = AsyncIterable<string[]>;

export interface WriteContext {
  scratchFolder: string;
  alterations: Alterations;
  signal?: AbortSignal;
}

/** Turns records into the pieces of one file. Text is sent as UTF-8. It frees what it holds when it is stopped. */
export type Writer = (rows: Rows, context: WriteContext) => AsyncIterable<string | Uint8Array>;
