import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { companyFolder } from "../../base/settings.ts";
import { scheduleSchema } from "../../interface/schedule.ts";
import { invalid, validate } from "../../interface/validate.ts";
import { mergeOf } from "../../sources/merge/driver.ts";
import { type Interface, parseInterface } from "../../sources/parse-interface.ts";
import { assertApproved, insertApproval } from "../../store/companies/approvals.ts";
import { savePipeline } from "../../store/pipelines/save.ts";
import { findPipeline, type Pipeline } from "../../store/pipelines/select.ts";
import { pipelineName } from "../inputs.ts";
import { linkInputs } from "../merges/link-inputs.ts";
import { moveCredentials } from "../secrets/move-credentials.ts";
import { actorName } from "../session.ts";
import { companyVerb } from "../verb.ts";
import { assertHasInput } from "./input.ts";
import { withAbsolutePaths } from "./paths.ts";
import { requirePipeline } from "./require.ts";
import { applySchedule } from "./schedule.ts";
import { pipelineTrust } from "./trust.ts";

function nameFor(spec: Interface, given: string | undefined): string {
  const { value, issues } = validate(pipelineName, given ?? spec.name, ["name"]);
  if (issues) throw invalid("The pipeline", issues);
  return value;
}

function nameTaken(name: string): RootlineError {
  const code = "PIPELINE_EXISTS";
  const issues = [{ code, path: "/name", message: "A pipeline has this name already. Choose another." }];
  return new RootlineError(code, `There is a pipeline called "${name}" already.`, { kind: "conflict", issues });
}

export const addPipeline = companyVerb({
  name: "pipeline.add",
  summary: "Add a pipeline, or give the one of that name a new interface.",
  needs: "admin",
  input: z.strictObject({
    document: z.unknown().describe("The interface. Its relative paths start at the company's folder."),
    name: pipelineName.optional().describe("The default is the interface's name."),
    approve: z.boolean().default(false).describe("Put the interface's name and version on the allowlist."),
    replace: z.boolean().default(true).describe("False refuses a name that a pipeline has already."),
    schedule: scheduleSchema.nullish().describe("Left out, a pipeline keeps its schedule. Null removes it."),
  }),
  async run(scope, input): Promise<Pipeline & { created: boolean; secrets: string[] }> {
    const { sql, company } = scope;
    const spec = await parseInterface(input.document);
    const name = nameFor(spec, input.name);
    assertHasInput(spec);
    const before = await findPipeline(sql, company.id, name);
    if (before && !input.replace) throw nameTaken(name);
    if (input.approve) await insertApproval(sql, company.id, spec, actorName(scope.actor));
    await assertApproved(sql, company.id, spec, "Approve it as you add it (--approve on the command line).");

    const given = withAbsolutePaths(input.document as Pipeline["document"], spec, companyFolder(company.slug));
    const { settings: driver = null, secrets } = await moveCredentials(
      scope,
      [name],
      mergeOf(spec.driver) ? undefined : given.driver,
    );
    const document = secrets.length > 0 ? { ...given, driver } : given;
    const driverKind = spec.driver.kind;
    const trusted = await pipelineTrust(scope, document, spec, before);
    const id = await savePipeline(sql, { companyId: company.id, name, document, driverKind, trusted });
    await linkInputs(scope, { id, name }, spec);
    const kept = driverKind === "push" ? null : (before?.schedule ?? null);
    await applySchedule(sql, { id, document, driverKind }, input.schedule === undefined ? kept : input.schedule);
    return { ...(await requirePipeline(scope, name)), created: before === undefined, secrets };
  },
  audit: ({ approve }, { name, document, schedule, created }) => ({
    subject: name,
    details: { interface: document.name, version: document.version, approve, schedule, created },
  }),
});
