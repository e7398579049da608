import { z } from "zod";
import { RootlineError } from "../base/errors.ts";
import type { Reach } from "../base/reach.ts";
import { positive } from "../interface/fields.ts";
import type { Payload } from "../record/payload.ts";

/** One version of a record, on its way to a sink. */
export interface Message {
  /** The same each time this version is sent, and no other version's. */
  versionId: string;
  pipeline: string;
  recordId: string;
  seq: number;
  ingestedAt: Date;
  /** Null for a deletion. */
  payload: Payload | null;
  /** The whole message, as one line of JSON that starts with `MESSAGE_START`. */
  json: string;
}

export const MESSAGE_START = '{"version_id":"';

/** Some message of the batch will never be taken as it is. Any other error is the sink's, and the batch is sent again. */
export class Refusal extends RootlineError {}

/** The code of a refusal that says nothing about the sink's health. */
export const TOO_LARGE = "MESSAGE_TOO_LARGE";

export interface SinkContext {
  company: string;
  reach: Reach;
  /** Every call must end soon after it aborts. */
  signal: AbortSignal;
}

/** An open sink. It gets one call at a time, and retries nothing: the engine does. */
export interface Outlet {
  /**
   * Resolves once the receiver has all the messages, which are of one pipeline and in order. After a `Refusal` the
   * engine sends each half by itself, and after any other error it closes the outlet.
   */
  send(messages: readonly Message[]): Promise<void>;
  /** Proves that the receiver is there without sending a record, and says what it found. A delivery may be under way. */
  test(pipelines: readonly string[]): Promise<string>;
  /** Prunes or rotates. It is called as each delivery ends, and about once a minute if the kind `tidies`. */
  tidy?(): Promise<void>;
  close?(): Promise<void> | void;
}

export const sinkName = z
  .string()
  .regex(/^[A-Za-z0-9][\w.-]{0,62}$/, "Use up to 63 letters, digits, dots, hyphens and underscores.")
  .describe("The sink's name.");

/** The keys that every kind has. */
export const sinkFields = {
  $schema: z.string().optional().describe("For editors. It is ignored."),
  name: sinkName,
  pipelines: z
    .array(z.string())
    .default([])
    .describe("The pipelines and merges to deliver. None means all, also those that are added later."),
  max_refusals: positive("SINK_MAX_REFUSALS_INVALID")
    .max(1_000_000_000)
    .default(20)
    .describe("How many records in a row may be set aside. After that the sink counts as failing, and waits."),
};

export function batchSize(byDefault: number): z.ZodDefault<z.ZodInt> {
  return positive("SINK_BATCH_SIZE_INVALID")
    .max(5000)
    .default(byDefault)
    .describe("The most records to send at once. Large records make a batch shorter.");
}

export type SinkSettings = z.output<z.ZodObject<typeof sinkFields>> & { kind: string; batch_size: number };

export interface SinkKind<Settings extends SinkSettings = SinkSettings> {
  schema: z.ZodType<Settings>;
  /** The keys that name local files. */
  filePointers?: readonly string[];
  /** Where it delivers, in a few words. The settings hold references in place of credentials. */
  destination(settings: Settings): string;
  tidies?(settings: Settings): boolean;
  /** Gets the settings with their references resolved. */
  open(settings: Settings, context: SinkContext): Promise<Outlet>;
}
