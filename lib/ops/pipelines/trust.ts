import { plainAt } from "../../record/pointer.ts";
import { localFiles } from "../../sources/local-files.ts";
import type { Interface } from "../../sources/parse-interface.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import { trustFor } from "../access/trust.ts";
import type { CompanyScope } from "../verb.ts";

/** All that shapes what is asked of the source. `incremental.param` could override any parameter of a REST request. */
function requestSettings(document: Pipeline["document"]): unknown {
  return { driver: document.driver, incremental: { param: plainAt(document, ["incremental", "param"]) } };
}

/** Whether a pipeline is trusted once the actor gives it this document, whose paths are absolute. */
export function pipelineTrust(
  scope: CompanyScope,
  document: Pipeline["document"],
  spec: Interface,
  before: Pipeline | undefined,
): Promise<boolean> {
  return trustFor(scope, {
    settings: requestSettings(document),
    before: before && { settings: requestSettings(before.document), trusted: before.trusted },
    files: localFiles(spec),
  });
}
