import { z } from "zod";

/** The schemas that the description lists by name. A test holds real replies against them. */
export const NAMED = z.registry<{ id: string }>();

function named<Schema extends z.ZodType>(id: string, schema: Schema): Schema {
  NAMED.add(schema, { id });
  return schema;
}

const time = z.iso.datetime();
const count = z.int().min(0);
const cursor = z.int().nullable().describe("The `cursor` that gives the next page, or null at the end.");

const issue = named(
  "Issue",
  z.object({ code: z.string(), path: z.string().nullable().describe("A JSON pointer."), message: z.string() }),
);

export const problemResult = named(
  "Problem",
  z.object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string().describe("The cause and the fix, for a person."),
    code: z.string().describe("The cause, for a program. Codes never change."),
    issues: z.array(issue).optional(),
  }),
);

export const company = named(
  "Company",
  z.object({ slug: z.string(), name: z.string(), is_sample: z.boolean(), created_at: time }),
);

const counts = named(
  "Counts",
  z
    .object({
      read: count,
      new: count,
      changed: count,
      unchanged: count,
      filtered: count,
      rejected: count,
      deleted: count,
    })
    .describe("read = new + changed + unchanged + filtered + rejected."),
);

export const run = named(
  "Run",
  z.object({
    id: z.int(),
    pipeline: z.string(),
    kind: z.enum(["read", "replay", "discard", "reopen"]),
    status: z.enum(["queued", "running", "succeeded", "incomplete", "failed", "cancelled"]),
    started_by: z.string(),
    selection: z.looseObject({ total: count.optional() }).nullable().describe("The dead letters that it works on."),
    cancel_requested: z.boolean(),
    queued_at: time,
    started_at: time.nullable(),
    finished_at: time.nullable(),
    counts,
    tallies: z.record(z.string(), count).describe("Counts that only some runs have, such as a replay's `resolved`."),
    warnings: z.array(issue),
    error: z.object({ code: z.string(), message: z.string() }).nullable(),
  }),
);

export const pipeline = named(
  "Pipeline",
  z.object({
    name: z.string(),
    document: z.looseObject({ name: z.string(), version: z.string() }).describe("The interface."),
    driver_kind: z.string(),
    schedule: z.looseObject({}).nullable(),
    paused: z.boolean(),
    next_run_at: time.nullable(),
    created_at: time,
    updated_at: time,
    record_count: count,
    open_dead_letters: count,
  }),
);

export const savedPipeline = named(
  "SavedPipeline",
  pipeline.extend({
    created: z.boolean(),
    secrets: z.array(z.string()).describe("The secrets into which its credentials were moved."),
  }),
);

export const pipelineStatus = named(
  "PipelineStatus",
  pipeline.extend({
    last_run: run.nullable().describe("The last read that ended."),
    active_run: run.nullable().describe("The run that is going on, or else the one that has waited longest."),
  }),
);

const pipelineHealth = named(
  "PipelineHealth",
  pipelineStatus.extend({
    health: z.object({
      level: z.enum(["green", "amber", "red", "not_run"]),
      sentence: z.string(),
      findings: z.array(z.object({ level: z.enum(["amber", "red"]), code: z.string(), sentence: z.string() })),
    }),
  }),
);

const payload = named(
  "Payload",
  z.discriminatedUnion("kind", [
    z.object({ kind: z.literal("Json"), data: z.unknown().describe("Its numbers are spelled as they were sent.") }),
    z.object({ kind: z.literal("Text"), data: z.string() }),
    z.object({ kind: z.literal("Binary"), data: z.object({ encoding: z.literal("base64"), data: z.string() }) }),
  ]),
);

const origin = named(
  "Origin",
  z.object({
    source: z.string(),
    interface: z.object({ name: z.string(), version: z.string() }),
    metadata: z.object({
      content_type: z.string().nullable(),
      filename: z.string().nullable(),
      source_details: z.object({ source_type: z.string(), locator: z.string().nullable() }).nullable(),
      tabular: z.literal(true).optional(),
    }),
  }),
);

const position = z
  .record(z.string(), z.union([z.number(), z.string()]))
  .nullable()
  .describe("Where in its source it stood, such as a line.");

const version = named(
  "RecordVersion",
  z.object({
    seq: z.int().describe("Its number in the pipeline's log."),
    record_id: z.string(),
    change: z.enum(["new", "changed", "deleted"]),
    replaced_by: z.int().nullable().describe("The `seq` of the record's next version."),
    dead_letter_id: z.int().nullable().describe("The dead letter whose replay or fix it came from."),
    payload: payload.nullable().describe("Null for a deletion."),
    position,
    warnings: z.array(issue),
    origin,
    run_id: z.int(),
    committed_at: time,
  }),
);

function pageOf<Item extends z.ZodType>(item: Item): z.ZodObject<{ items: z.ZodArray<Item>; next: typeof cursor }> {
  return z.object({ items: z.array(item), next: cursor });
}

export const foundRecords = named(
  "FoundRecords",
  pageOf(version).extend({
    is_still_looking: z.boolean().describe("Time ran out before the page was full. `next` goes on from there."),
    searched: z.number().describe("How much of the log has been searched, from 0 to 1."),
    exact: version.nullable().describe("The record whose id is exactly `q`."),
  }),
);

export const record = named(
  "Record",
  z.object({
    latest: version,
    first_seen_at: time,
    last_seen_at: time,
    versions: pageOf(version).describe("Newest first."),
    earlier: version.nullable().describe("The version before the last of that page."),
    sightings: z.array(z.object({ run_id: z.int(), at: time })).describe("The latest runs that saw those versions."),
  }),
);

export const deadLetter = named(
  "DeadLetter",
  z.object({
    id: z.int(),
    pipeline: z.string().optional(),
    status: z.enum(["open", "resolved", "superseded", "discarded"]),
    payload,
    fix: payload.nullable().describe("A person's correction, which a replay takes in the payload's place."),
    record_id: z.string().nullable(),
    errors: z.array(issue),
    position,
    origin,
    seen_count: count,
    first_seen_at: time,
    last_seen_at: time,
    last_run_id: z.int(),
    closed_at: time.nullable(),
  }),
);

export const receipt = named(
  "PushReceipt",
  z.object({
    run_id: z.int(),
    counts,
    warnings: z.array(issue),
    is_repeat: z.boolean().describe("The key had been used, so this is the first push's receipt."),
  }),
);

export const companies = named("CompanyPage", pageOf(company));
export const pipelines = named("PipelinePage", pageOf(pipelineStatus));
export const health = named("HealthPage", pageOf(pipelineHealth));
export const runs = named("RunPage", pageOf(run));
export const deadLetters = named("DeadLetterPage", pageOf(deadLetter));
