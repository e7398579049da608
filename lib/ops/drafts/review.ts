import { z } from "zod";
import { type Issue, RootlineError } from "../../base/errors.ts";
import { previewContractChange } from "../../engine/preview/contract-change.ts";
import type { ContractChangeReport } from "../../engine/preview/report.ts";
import { contractHash } from "../../interface/interface.ts";
import { nextSlot, type Schedule, scheduleSchema } from "../../interface/schedule.ts";
import { validate } from "../../interface/validate.ts";
import { type Interface, parseInterface } from "../../sources/parse-interface.ts";
import { type Approval, selectApprovals } from "../../store/companies/approvals.ts";
import { pipelineName } from "../inputs.ts";
import { assertHasInput } from "../pipelines/input.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";

export interface Review {
  /** Those of the schedule lie under `/schedule`. */
  issues: Issue[];
  /** Null while the interface has problems. `pinned` means that its version was approved with another contract. */
  approval: "approved" | "needed" | "pinned" | null;
  /** When it is pinned: the first later version that is free, or that holds this very contract. */
  nextVersion: string | null;
  nextRuns: Date[];
  /** Null unless a pipeline is named that has records and another contract. */
  contractChange: ContractChangeReport | null;
}

const NEXT_RUNS = 3;

function following(version: string): string {
  const next = version.replace(/\d+(?=\D*$)/, (digits) => String(BigInt(digits) + 1n).padStart(digits.length, "0"));
  return next === version ? `${version}-2` : next;
}

function standing(spec: Interface, approvals: Approval[]): Pick<Review, "approval" | "nextVersion"> {
  const hash = contractHash(spec);
  const entry = (version: string): Approval | undefined =>
    approvals.find((each) => each.name === spec.name && each.version === version);
  let version = spec.version;
  while ((entry(version)?.contractHash ?? hash) !== hash) version = following(version);
  if (version !== spec.version) return { approval: "pinned", nextVersion: version };
  return { approval: entry(version) ? "approved" : "needed", nextVersion: null };
}

function nextRuns(schedule: Schedule | null | undefined): Date[] {
  if (!schedule || schedule.continuous) return [];
  const slots: Date[] = [];
  while (slots.length < Math.min(NEXT_RUNS, schedule.max_runs ?? NEXT_RUNS)) {
    slots.push(nextSlot(schedule, slots.at(-1) ?? new Date(), slots.at(-1)));
  }
  return slots;
}

export const reviewInterface = companyVerb({
  name: "interface.review",
  summary: "List an interface's problems, say how it stands with the allowlist, and give a schedule's next times.",
  needs: "admin",
  input: z.strictObject({
    document: z.unknown().describe("The interface."),
    schedule: z.unknown().optional().describe("A schedule to check with it."),
    pipeline: pipelineName.optional().describe("The pipeline that it is for, to try it on the stored records."),
  }),
  async run(scope, input): Promise<Review> {
    const { sql, company } = scope;
    const pipeline = input.pipeline === undefined ? undefined : await requirePipeline(scope, input.pipeline);
    const { value: schedule, issues = [] } = validate(scheduleSchema.nullish(), input.schedule, ["schedule"]);
    const review = { issues, approval: null, nextVersion: null, nextRuns: nextRuns(schedule), contractChange: null };
    let spec: Interface;
    try {
      spec = await parseInterface(input.document);
      assertHasInput(spec);
    } catch (error) {
      if (!(error instanceof RootlineError)) throw error;
      return { ...review, issues: [...error.issues, ...issues] };
    }
    const contractChange = pipeline
      ? await previewContractChange(sql, pipeline, await parseInterface(pipeline.document), spec)
      : null;
    return { ...review, ...standing(spec, await selectApprovals(sql, company.id)), contractChange };
  },
});
