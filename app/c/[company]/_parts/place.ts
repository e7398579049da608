import type { Version } from "../../../../lib/ops/types.ts";
import { visible } from "../../../_kit/format.ts";

/** Where in its source a payload stood: "lots.csv, line 7", or "kafka://events, partition 0, offset 41". */
export function describePlace({ origin: { metadata }, position = {} }: Pick<Version, "origin" | "position">): string {
  const { filename, source_details: details } = metadata;
  const steps = Object.entries(position).map(([name, value]) => `${name.replaceAll("_", " ")} ${value}`);
  return visible([filename ?? details?.locator ?? details?.source_type, ...steps].filter(Boolean).join(", "));
}
