import { RootlineError } from "../../base/errors.ts";
import type { Driver, DriverConfig, Source, SourceContext } from "../source.ts";
import { type MergeConfig, type MergeSettings, mergeConfig } from "./settings.ts";

async function* read({ merge }: MergeConfig, context: SourceContext): Source {
  const { store } = context;
  if (!store) {
    throw new RootlineError(
      "MERGE_NEEDS_STORE",
      "A merge reads stored pipelines, so add it with `rootline pipeline add`. To merge files, use `rootline merge`.",
    );
  }
  if (context.mode === "peek" || store.pipelineId === undefined)
    return yield* (await import("./sample.ts")).readSample(merge, store);
  return yield* (await import("./read.ts")).readMerge(merge, {
    ...context,
    store: { ...store, pipelineId: store.pipelineId },
  });
}

export const mergeDriver: Driver<MergeConfig> = { schema: mergeConfig, read };

/** A driver's merge settings, if it is a merge. */
export function mergeOf(driver: DriverConfig): MergeSettings | undefined {
  return driver.kind === "merge" ? (driver as MergeConfig).merge : undefined;
}
