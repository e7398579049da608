import { z } from "zod";
import { plural } from "../../base/plural.ts";
import { firstRows } from "../../engine/first-rows.ts";
import { companyReach } from "../../engine/reach/company-reach.ts";
import { companyContext, companyContract } from "../../engine/store/setting.ts";
import { contractHash } from "../../interface/interface.ts";
import type { Outcome } from "../../record/outcome.ts";
import { openSource } from "../../sources/open.ts";
import { type Interface, parseInterface } from "../../sources/parse-interface.ts";
import { selectApprovals } from "../../store/companies/approvals.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import { pipelineName } from "../inputs.ts";
import { pipelinesOrOne } from "../pipelines/require.ts";
import { type CompanyScope, companyVerb } from "../verb.ts";
import { attempt, type CheckResult, failure, skip } from "./result.ts";

const AT_ONCE = 4;
const REASONS_SHOWN = 3;

const checkInput = z.strictObject({
  pipeline: pipelineName.optional().describe("Check only this pipeline."),
  max_rows: z.int().min(1).max(10_000).default(100).describe("The most records to read from each source."),
  timeout_seconds: z.int().min(1).max(600).default(30).describe("How long each source may take."),
});

type Limits = Omit<z.output<typeof checkInput>, "pipeline">;

/** Unlike a run's own test, this pins no contract. */
async function assertStillApproved({ sql, company }: CompanyScope, spec: Interface): Promise<void> {
  const { name, version } = spec;
  const approval = (await selectApprovals(sql, company.id)).find((at) => at.name === name && at.version === version);
  if (!approval) throw failure(`${name} ${version} is not on the allowlist. Approve it in the company's settings.`);
  if (approval.contractHash !== null && approval.contractHash !== contractHash(spec))
    throw failure(`${name} ${version} was approved with another contract. Give it a new version, and approve that.`);
}

/** For each of the source's first records, why the contract rejects it: nothing if it does not. */
async function readSample(scope: CompanyScope, spec: Interface, trusted: boolean, limits: Limits): Promise<string[][]> {
  const { sql, company } = scope;
  const contract = await companyContract(sql, company.id, spec);
  const reach = await companyReach(sql, company.id, { settings: spec.driver, trusted });
  const overrides = { mode: "peek", batchItems: limits.max_rows, reach } as const;
  const context = await companyContext({ sql, companyId: company.id }, overrides);
  const bounds = { maxRows: limits.max_rows, maxMs: limits.timeout_seconds * 1000 };
  const source = firstRows((signal) => openSource(spec, { ...context, signal }), context.signal, bounds);
  const reasonsOf = (outcome: Outcome): string[] =>
    outcome.status === "rejected" ? outcome.errors.map(({ code, path }) => (path ? `${code} at ${path}` : code)) : [];
  const sample: string[][] = [];
  for await (const { items, metadata } of source)
    sample.push(...(await contract.check(items, metadata)).map(reasonsOf));
  return sample;
}

function commonestReasons(rejected: string[][]): string {
  const groups = [...Map.groupBy(rejected.flat(), (reason) => reason)];
  const shown = groups.sort(([, left], [, right]) => right.length - left.length).slice(0, REASONS_SHOWN);
  return shown.map(([reason, times]) => `${reason} (${times.length})`).join(", ");
}

async function checkPipeline(scope: CompanyScope, pipeline: Pipeline, limits: Limits): Promise<string> {
  const spec = await parseInterface(pipeline.document);
  await assertStillApproved(scope, spec);
  if (spec.driver.kind === "push") throw skip("Records are sent to it, so there is no source to read.");
  const sample = await readSample(scope, spec, pipeline.trusted, limits);
  if (sample.length === 0 && spec.driver.kind === "merge") throw skip("Its inputs hold no records yet.");
  if (sample.length === 0) return "It can be read, but holds no record to try the contract on.";
  const rejected = sample.filter((reasons) => reasons.length > 0);
  const read = `${plural(sample.length, "record")} read`;
  if (rejected.length === 0) return `${read}, none rejected.`;
  if (rejected.length < sample.length) return `${read}, ${rejected.length} rejected: ${commonestReasons(rejected)}.`;
  throw failure(`${read}, all rejected: ${commonestReasons(rejected)}. The contract does not fit this source.`);
}

export const checkCompany = companyVerb({
  name: "company.check",
  summary: "Try each pipeline's connection and contract on a sample of its source. Nothing is written.",
  needs: "operator",
  input: checkInput,
  async run(scope, { pipeline, ...limits }): Promise<{ checks: CheckResult[] }> {
    const waiting = (await pipelinesOrOne(scope, pipeline)).entries();
    const checks: CheckResult[] = [];
    async function work(): Promise<void> {
      for (const [index, next] of waiting)
        checks[index] = await attempt(next.name, () => checkPipeline(scope, next, limits));
    }
    await Promise.all(Array.from({ length: AT_ONCE }, work));
    return { checks };
  },
});
