import { z } from "zod";
import { type Issue, RootlineError } from "../../base/errors.ts";
import { executePush } from "../../engine/store/execute-push.ts";
import type { Counts } from "../../record/counts.ts";
import { parseInterface } from "../../sources/parse-interface.ts";
import { pushFormatOf, readPushed, withinPushLimit } from "../../sources/push/body.ts";
import { isPush, type PushConfig } from "../../sources/push/driver.ts";
import { assertApproved } from "../../store/companies/approvals.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import { pipelineName } from "../inputs.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { actorName } from "../session.ts";
import { type CompanyScope, companyVerb } from "../verb.ts";
import { HeldBodies, overloaded, Turns } from "./turns.ts";

export interface PushReceipt {
  runId: number;
  counts: Counts;
  warnings: Issue[];
  /** The key had been used, so nothing was stored again, and this is the first push's receipt. */
  isRepeat: boolean;
}

const turns = new Turns();
const bodies = new HeldBodies();

function refusal(code: string, message: string): RootlineError {
  return new RootlineError(code, message, { kind: "conflict" });
}

async function requireOpenToPushes({ sql, company }: CompanyScope, pipeline: Pipeline): Promise<PushConfig> {
  const spec = await parseInterface(pipeline.document);
  if (!isPush(spec.driver))
    throw refusal("NOT_A_PUSH_PIPELINE", `${pipeline.name} reads its own source. Post to one whose driver is "push".`);
  if (pipeline.paused) throw refusal("PIPELINE_PAUSED", `${pipeline.name} is paused. Resume it, and push again.`);
  await assertApproved(sql, company.id, spec, "Approve it in the company's settings.");
  return spec.driver;
}

/** Its run names who pushed, so it writes no audit entry: there may be many each second. */
export const pushRecords = companyVerb({
  name: "pipeline.push",
  summary: "Store JSON or JSONL records in a push pipeline, all or none. The reply comes after the commit.",
  needs: "operator",
  input: z.strictObject({
    pipeline: pipelineName,
    body: z.custom<AsyncIterable<Uint8Array>>((body) => Symbol.asyncIterator in Object(body), "It must be a stream."),
    content_type: z.string().default(""),
    idempotency_key: z
      .string()
      .regex(/^[ -~]{1,255}$/, "Use 1 to 255 printable ASCII characters.")
      .optional()
      .describe("Makes a retry safe: for 24 hours, the same key with the same records stores nothing again."),
    wait_ms: z
      .int()
      .min(0)
      .max(15_000)
      .default(10_000)
      .describe("How long to wait for the pipeline to be free, before the answer is 429."),
  }),
  async run(scope, { pipeline: name, body, content_type: contentType, ...input }): Promise<PushReceipt> {
    const pipeline = await requirePipeline(scope, name);
    const driver = await requireOpenToPushes(scope, pipeline);
    const format = pushFormatOf(contentType);
    using held = await bodies.receive(scope.company.id, withinPushLimit(body));

    const patience = new AbortController();
    using _timer = setTimeout(() => patience.abort(overloaded()), input.wait_ms);
    using _turn = await turns.take(pipeline.id, patience.signal);
    const { run, isRepeat } = await executePush(scope.store, {
      pipelineId: pipeline.id,
      startedBy: actorName(scope.actor),
      records: await readPushed({ bytes: held.bytes, format, contentType }, driver),
      idempotencyKey: input.idempotency_key,
      patience: patience.signal,
    });
    return { runId: run.id, counts: run.counts, warnings: run.warnings, isRepeat };
  },
});
