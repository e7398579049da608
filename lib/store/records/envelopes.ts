import { EnvelopeWriter, type Origin } from "../../record/envelope.ts";
import type { Payload } from "../../record/payload.ts";
import type { Version } from "./read-log.ts";

const writers = new WeakMap<Origin, EnvelopeWriter>();

/** A stored version as an `IntegrationRecord` line. */
export function envelopeOf({ origin, recordId, position, warnings, committedAt }: Version, payload: Payload): string {
  let writer = writers.get(origin);
  if (!writer) {
    writer = new EnvelopeWriter(origin);
    writers.set(origin, writer);
  }
  return writer.record({ recordId, payload, position, warnings }, committedAt.getTime());
}
