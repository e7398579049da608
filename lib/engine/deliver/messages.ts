import { jsonPayload } from "../../record/payload.ts";
import { MESSAGE_START, type Message } from "../../sinks/sink.ts";
import { envelopeOf } from "../../store/records/envelopes.ts";
import type { Version } from "../../store/records/read-log.ts";
import type { Route } from "../../store/sinks/routes.ts";
import { shortHash } from "../../store/values.ts";

const NOTHING = jsonPayload("null");

function envelopeMembers(version: Version): string {
  const members = envelopeOf(version, version.payload ?? NOTHING).slice(1);
  return version.payload ? members : members.replace(',"payload":{"kind":"Json","data":null}', ',"payload":null');
}

/**
 * A version's id is its number after a hash of the company's salt, the pipeline's id and the time of its commit. So no
 * other installation, no new pipeline of the same name and no store restored from a backup gives it out again.
 */
export function toMessages(salt: string, { pipelineId, pipeline }: Route, versions: readonly Version[]): Message[] {
  const prefixes = new Map<Date, string>();
  const name = JSON.stringify(pipeline);
  return versions.map((version) => {
    const { seq, recordId, change, payload, committedAt } = version;
    const prefix =
      prefixes.get(committedAt) ?? shortHash(`${salt} ${pipelineId} ${committedAt.getTime()}`).slice(0, 16);
    prefixes.set(committedAt, prefix);
    const versionId = `${prefix}-${seq}`;
    const json = `${MESSAGE_START}${versionId}","pipeline":${name},"seq":${seq},"change":"${change}",${envelopeMembers(version)}`;
    return { versionId, pipeline, recordId, seq, ingestedAt: committedAt, payload, json };
  });
}
