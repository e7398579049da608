import type { z } from "zod";
import type { Sql } from "../../db/connect.ts";
import type { Issue } from "../base/errors.ts";
import type { Reach } from "../base/reach.ts";
import type { ReadOptions } from "../formats/read/options.ts";
import type { Incremental, InterfaceFields } from "../interface/interface.ts";
import type { PlainJson } from "../record/exact-json.ts";
import type { Item, Metadata } from "../record/item.ts";
import type { DeadLetterSelection } from "../store/dead-letters/selection.ts";

/** A batch is full at this many items or about this many bytes, whichever comes first. */
export const BATCH_ITEMS = 5000;
export const BATCH_BYTES = 2 * 1024 * 1024;

export interface Batch {
  metadata: Metadata;
  items: Item[];
  /** How many things were read that are no records, such as tombstones. They count as filtered. */
  filtered?: number;
  /** Counts of the source's own, which the run adds up and reports, such as a merge's `duplicates`. */
  tallies?: Record<string, number>;
  /** The ids of records that the source knows to be gone. They are applied after the items. */
  deletedIds?: string[];
  /**
   * Where a later read goes on once this batch is committed. Undefined keeps the last checkpoint and null clears it.
   * A batch may be empty and carry only this.
   */
  checkpoint?: PlainJson;
  /** The source itself left out what is older than `since`, and no later item has a smaller cursor than these. */
  inCursorOrder?: boolean;
  /** It completes the read, so the incremental cursor can move in its commit and no crash can come between them. */
  isLast?: boolean;
  /** For a source that keeps state in the store: runs first in the batch's transaction, perhaps more than once. */
  alsoCommit?: (sql: Sql) => Promise<void>;
  /** Called once the batch is durable, and before the next one is asked for. Other batches are read one ahead. */
  acknowledge?: () => Promise<void>;
}

export interface ReadResult {
  /** This read saw every record that the source holds, so that one not seen may be taken for deleted. */
  whole: boolean;
  /** Why the read stopped short or left something out. The run then ends `incomplete`. */
  incomplete?: string;
}

/**
 * One read of a source. It retries what is worth retrying, and throws a `RootlineError` when it gives up; the batches
 * before that stay committed. It releases all it holds in `finally`, since the engine may stop at any batch.
 */
export type Source = AsyncGenerator<Batch, ReadResult, void>;

/** Small values that outlive a run whether or not its data commits, such as a circuit breaker's state. */
export interface SourceMemory {
  get(key: string): PlainJson | undefined;
  set(key: string, value: PlainJson): Promise<void>;
}

export interface SourceContext {
  /** Aborts on cancel. Every wait in a source must end promptly when it does. */
  signal: AbortSignal;
  /** The last committed checkpoint, or null. It may stem from other settings, so a source checks that it fits. */
  checkpoint: PlainJson;
  /** `drain` reads what is there and `follow` keeps waiting for more. `peek` leaves no trace in the source. */
  mode: "drain" | "follow" | "peek";
  /** The interface's `incremental`, with the value to read from (inclusive) once a cursor is saved. */
  incremental?: Incremental & { since?: string };
  /** The interface's `payload_format`, for a source that must tell an error page from a record. */
  payloadFormat?: InterfaceFields["payload_format"];
  /** Asks for batches smaller than `BATCH_ITEMS`, where commits are cheap. A source may ignore it. */
  batchItems?: number;
  memory: SourceMemory;
  reach: Reach;
  /** The value of one of the company's secrets. Absent in `rootline run`. */
  secret?(name: string): Promise<string | undefined>;
  /** Reports something about the run as a whole. A repeat of a code and path is dropped. */
  warn(issue: Issue): void;
  /** Told the settings that were detected, as the driver keys that would fix them. A later call knows more. */
  onDetect?(settings: ReadOptions): void;
  /** What was posted to a push pipeline. It is called once the run has the pipeline to itself. */
  pushed?(context: SourceContext): AsyncIterable<Batch>;
  /** Absent in `rootline run`. */
  store?: SourceStore;
}

export interface SourceStore {
  sql: Sql;
  companyId: number;
  /** Absent while an interface is only being tried out. */
  pipelineId?: number;
  /** Changes when the contract does. */
  contractHash?: string;
  /** The upload that this run was queued with. It is read in place of the one that the driver names. */
  uploadId?: number;
  /** For a merge, which replays its own dead letters: those that this run takes. */
  replay?: DeadLetterSelection;
}

/** What every driver's settings have. */
export interface DriverConfig {
  kind: string;
  content_type?: string;
  filename?: string;
}

/** A kind of source. Its module must be cheap to load, so `read` imports its client library when it is called. */
export interface Driver<Config extends DriverConfig = DriverConfig> {
  /** The whole `driver` object of an interface. */
  schema: z.ZodType<Config>;
  read(config: Config, context: SourceContext): Source;
  /** Whether it can be read in the mode `follow`. */
  canFollow?(config: Config): boolean;
  /** Pointers, from the `driver` object, to the settings that name local files. Those that are unset are ignored. */
  filePointers?(config: Config): string[];
}
