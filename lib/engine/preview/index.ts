import type { Sql } from "../../../db/connect.ts";
import type { Issue } from "../../base/errors.ts";
import { openSource } from "../../sources/open.ts";
import type { Interface } from "../../sources/parse-interface.ts";
import type { Source, SourceContext } from "../../sources/source.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import { firstRows, type SampleLimits } from "../first-rows.ts";
import { masked } from "../masked.ts";
import { run } from "../run.ts";
import { companyContract } from "../store/setting.ts";
import { withoutRepeats } from "../warnings.ts";
import { cutExcerpt, type Preview } from "./report.ts";
import { previewIdChange, previewLetters } from "./stored.ts";
import { PreviewTarget } from "./target.ts";

export interface PreviewPlan {
  sql: Sql;
  companyId: number;
  spec: Interface;
  /** What is stored so far. Absent for a new pipeline. */
  pipeline: Pipeline | undefined;
  /** Its memory must be its own, so that no breaker hears of this read. */
  context: SourceContext;
  limits: SampleLimits;
}

const MOST_WARNINGS = 20;

/** What a run would do with the start of the source. It writes nothing, and leaves no trace in the source. */
export async function preview({ sql, companyId, spec, pipeline, context, limits }: PreviewPlan): Promise<Preview> {
  const warnings: Issue[] = [];
  const warn = withoutRepeats((issue) => warnings.length < MOST_WARNINGS && warnings.push(issue));
  const contract = await companyContract(sql, companyId, spec);
  const target = new PreviewTarget({ sql, contract, pipeline, redacts: spec.redact !== undefined, warn });
  const peek = (signal: AbortSignal): Source => openSource(spec, { ...context, mode: "peek", warn, signal });
  const { counts, incomplete = null } = await run({ open: (stop) => firstRows(peek, stop, limits), contract, target });
  const { examples, reasons, repeatedIds } = target;
  const sample = await masked({ examples, reasons, repeatedIds, warnings }, spec, context);
  return {
    counts,
    incomplete,
    resumed: context.checkpoint !== null,
    ...sample,
    examples: sample.examples.map((each) => ({
      ...each,
      payload: cutExcerpt(each.payload),
      before: cutExcerpt(each.before),
    })),
    deadLetters: pipeline ? await previewLetters(sql, pipeline, contract) : null,
    idChange: pipeline ? await previewIdChange(sql, pipeline, spec, contract) : null,
  };
}
