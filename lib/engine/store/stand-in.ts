import { RootlineError } from "../../base/errors.ts";
import { FILE_KINDS } from "../../sources/file/driver.ts";
import { mapBatches } from "../../sources/map-batches.ts";
import { openSource } from "../../sources/open.ts";
import type { Interface } from "../../sources/parse-interface.ts";
import type { Source, SourceContext } from "../../sources/source.ts";

/**
 * Reads the run's upload in place of the files that the pipeline names. It is no read of the source, so it moves no
 * checkpoint and proves no record deleted.
 */
export async function* openStandIn(spec: Interface, context: SourceContext): Source {
  if (!FILE_KINDS.includes(spec.driver.kind)) {
    throw new RootlineError(
      "PIPELINE_READS_NO_FILE",
      "The pipeline was edited to read no files, so the upload was not read.",
    );
  }
  const driver = { ...spec.driver, input: undefined, upload: spec.name };
  const source = openSource({ ...spec, driver, incremental: undefined }, { ...context, checkpoint: null });
  return { ...(yield* mapBatches(source, (batch) => ({ ...batch, checkpoint: undefined }))), whole: false };
}
