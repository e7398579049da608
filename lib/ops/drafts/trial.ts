import { RootlineError } from "../../base/errors.ts";
import { companyFolder } from "../../base/settings.ts";
import { companyReach } from "../../engine/reach/company-reach.ts";
import { companyContext } from "../../engine/store/setting.ts";
import { type Interface, parseInterface } from "../../sources/parse-interface.ts";
import type { SourceContext } from "../../sources/source.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import { assertHasInput } from "../pipelines/input.ts";
import { withAbsolutePaths } from "../pipelines/paths.ts";
import { pipelineTrust } from "../pipelines/trust.ts";
import type { CompanyScope } from "../verb.ts";

/** How long a look at a source may read, since a person waits for it. */
export const TRIAL_MS = 15_000;

/** Drivers that have no source to look at ahead of a run. */
const NO_TRIAL: Record<string, string> = {
  merge: "A merge has a preview of its own, in its editor.",
  push: "Records are sent to this pipeline, so there is nothing to read ahead.",
};

export interface Trial {
  /** With absolute paths, as it would be stored. */
  document: Pipeline["document"];
  spec: Interface;
  context: SourceContext;
}

/** Readies an interface to be tried out, with the reach that it would have if the actor saved it. */
export async function openTrial(scope: CompanyScope, given: unknown, pipeline: Pipeline | undefined): Promise<Trial> {
  const { sql, company } = scope;
  const parsed = await parseInterface(given);
  const obstacle = NO_TRIAL[parsed.driver.kind];
  if (obstacle) throw new RootlineError("NOTHING_TO_SAMPLE", obstacle, { kind: "invalid" });
  assertHasInput(parsed);
  const document = withAbsolutePaths(given as Pipeline["document"], parsed, companyFolder(company.slug));
  const spec = await parseInterface(document);
  const trusted =
    given === pipeline?.document ? pipeline?.trusted === true : await pipelineTrust(scope, document, spec, pipeline);
  const reach = await companyReach(sql, company.id, { settings: spec.driver, trusted });
  return { document, spec, context: await companyContext({ sql, companyId: company.id }, { mode: "peek", reach }) };
}
