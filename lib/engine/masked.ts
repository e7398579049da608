import { maskFor } from "../interface/credentials.ts";
import { mapStrings, resolveReferences } from "../interface/references.ts";
import { driverOf, type Interface } from "../sources/parse-interface.ts";
import type { SourceContext } from "../sources/source.ts";

/** Hides the driver's credentials in a report. Records may repeat one, as an API that echoes its request does. */
export async function masked<Value>(value: Value, { driver }: Interface, context: SourceContext): Promise<Value> {
  const resolved = await resolveReferences(driver, context, "/driver");
  return mapStrings(value, maskFor(resolved, driverOf(driver).filePointers?.(driver)));
}
