import { z } from "zod";
import type { Issue } from "../base/errors.ts";
import type { InterfaceRef } from "../record/envelope.ts";
import type { RetentionPolicy } from "./retention.ts";
import { scheduleSchema } from "./schedule.ts";

export const PROFILE_FORMAT = 1;
const MOST_ENTRIES = 1000;

const entries = z.array(z.unknown()).max(MOST_ENTRIES, `It is over the limit of ${MOST_ENTRIES} entries.`).optional();

/** A bundle's own keys. Its lists are validated entry by entry, so that one bad entry hides no other. */
export const bundleOutline = z.strictObject({
  rootline_profile: z
    .literal(PROFILE_FORMAT, `It must be ${PROFILE_FORMAT}. A higher number takes a newer Rootline.`)
    .describe("The version of this format."),
  slug: z.string().optional().describe("The company that it was exported from, and the default one to import into."),
  name: z.string().optional().describe("The company's name on pages. Only the company of that slug takes it."),
  allowlist: entries.describe("The approved names and versions."),
  pipelines: entries.describe("The pipelines and merges."),
  sinks: entries.describe("The sinks."),
  retention: z.unknown().optional().describe("The retention policy. Left out, the company keeps its own."),
});

export const pipelineEntry = z.strictObject({
  name: z.string().optional().describe("The default is the interface's name."),
  file: z.string().optional().describe("The interface's file."),
  document: z.unknown().describe("The interface. Its relative paths start at the company's folder."),
  schedule: scheduleSchema.nullish().describe("Left out, a pipeline keeps its schedule. Null removes it."),
  paused: z.boolean().optional().describe("Left out, a pipeline stays as it is."),
});

export type PipelineEntry = z.output<typeof pipelineEntry>;

export const sinkEntry = z.strictObject({
  document: z.unknown().describe("The sink. Its relative paths start at the company's folder."),
  paused: z.boolean().optional().describe("Left out, a sink stays as it is."),
});

/** A company's whole set-up as one JSON value, with no records and no secret's value. */
export interface Bundle {
  rootline_profile: typeof PROFILE_FORMAT;
  slug: string;
  name: string;
  allowlist: InterfaceRef[];
  pipelines: (PipelineEntry & { name: string })[];
  sinks: z.output<typeof sinkEntry>[];
  retention: RetentionPolicy;
}

/** A bundle as it was put together from files. What could not be read is left out of it, and is among the problems. */
export interface LoadedProfile {
  bundle: Record<string, unknown>;
  problems: Issue[];
  warnings: Issue[];
}

/** Gives a file's text by its path from the profile's root, or undefined if there is no such file. */
export type ReadText = (path: string) => Promise<string | undefined>;
