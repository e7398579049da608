import type { RecordFilter } from "../../../../../../lib/ops/records/filter.ts";
import { numberIn, type Query } from "../../../../../_server/address.ts";

/** The filter in an address. The verb that gets it refuses values that it does not know. */
export function readFilter({ id, q, field, op, value, run, change }: Query): RecordFilter {
  return { id, q, field, op, value, run: numberIn(run), change } as RecordFilter;
}
