import { parseInterface } from "../../sources/parse-interface.ts";
import type { SourceContext } from "../../sources/source.ts";
import { masked } from "../masked.ts";
import { hideCredentials } from "./credentials.ts";
import { nameFor, propose, withDetected } from "./proposal.ts";
import type { DriverDocument, InspectReport, InterfaceDocument } from "./report.ts";
import { type InspectOptions, readSample } from "./sample.ts";

/** An interface as it was written, or `{ driver }` alone. */
export type InspectSubject = Partial<InterfaceDocument> & { driver: DriverDocument };

/**
 * Reads the start of a source without leaving a trace, describes its fields and proposes an interface for it.
 * Warnings go into the report, not to the context.
 */
export async function inspect(
  subject: InspectSubject,
  context: SourceContext,
  options: InspectOptions = {},
): Promise<InspectReport> {
  const given = { name: nameFor(subject.driver), version: "v1", ...subject };
  const definition = await parseInterface(given);
  const { driver, detected, paging, survey, counts, incomplete, warnings } = await readSample(given, context, options);
  const fields = survey.fields();
  const id = survey.id.report();
  const proposal = propose(given, {
    driver: survey.hasManyOrigins ? driver : withDetected(driver, detected),
    id: id.paths,
    fields,
    rows: counts.read,
    isComplete: incomplete === null,
  });
  const findings = {
    detected,
    rows: counts.read,
    incomplete,
    filtered: counts.filtered,
    rejected: counts.rejected,
    rejections: [...survey.rejections.values()],
    fields,
    fields_capped: survey.areFieldsCapped,
    id,
    paging,
    warnings,
  };
  // The round trip drops the keys that were left undefined.
  return JSON.parse(JSON.stringify({ ...(await masked(findings, definition, context)), ...hideCredentials(proposal) }));
}
