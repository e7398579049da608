import type { Issue } from "../base/errors.ts";
import type { Metadata, Position } from "./item.ts";
import { type Payload, payloadData } from "./payload.ts";

export interface InterfaceRef {
  name: string;
  version: string;
}

/** What all the envelopes of one batch share. */
export interface Origin {
  source: string;
  interface: InterfaceRef;
  metadata: Metadata;
}

interface RecordFields {
  recordId: string;
  payload: Payload;
  position?: Position;
  warnings: readonly Issue[];
}

export interface DeadLetterFields {
  payload: Payload;
  position?: Position;
  errors: readonly Issue[];
}

/** The parts of a dead letter's `lineage` that come from its interface. */
export interface Lineage {
  driverKind: string;
  recordIdPolicy: string;
}

export function payloadJson(payload: Payload): string {
  return `{"kind":"${payload.kind}","data":${payloadData(payload)}}`;
}

export function reasonCodes(errors: readonly Issue[]): string[] {
  return [...new Set(errors.map((error) => error.code))];
}

function positionMember(position: Position | undefined): string {
  return position ? `,"position":${JSON.stringify(position)}` : "";
}

/** Joins parts into one piece of memory. A template would keep them apart, to be walked again for each record. */
function flat(...parts: string[]): string {
  return parts.join("");
}

/** Writes `IntegrationRecord` and `DeadLetter` lines. The shared parts are serialised once. */
export class EnvelopeWriter {
  private readonly details: Metadata["source_details"];
  private readonly head: string;
  private readonly openMetadata: string;
  private readonly beforeId: string;
  private readonly beforePosition: string;
  private last = { ms: Number.NaN, kind: "", beforeData: "" };

  constructor({ source, interface: { name, version }, metadata }: Origin) {
    this.details = metadata.source_details;
    this.head = JSON.stringify({ source, interface: { name, version } }).slice(0, -1);
    this.openMetadata = JSON.stringify(metadata).slice(0, -1);
    this.beforeId = flat(this.head, ',"record_id":');
    this.beforePosition = flat('},"metadata":', this.openMetadata);
  }

  record({ recordId, payload, position, warnings }: RecordFields, ingestedAtMs: number): string {
    if (this.last.ms !== ingestedAtMs || this.last.kind !== payload.kind) {
      const beforeData = flat(`,"ingested_at_unix_ms":${ingestedAtMs}`, `,"payload":{"kind":"${payload.kind}","data":`);
      this.last = { ms: ingestedAtMs, kind: payload.kind, beforeData };
    }
    const end = warnings.length === 0 ? '},"warnings":[]}' : `},"warnings":${JSON.stringify(warnings)}}`;
    return `${this.beforeId}${JSON.stringify(recordId)}${this.last.beforeData}${payloadData(payload)}${this.beforePosition}${positionMember(position)}${end}`;
  }

  deadLetter({ payload, position, errors }: DeadLetterFields, lineage: Lineage, rejectedAtMs: number): string {
    return `${this.head},"payload":${payloadJson(payload)},"metadata":${this.metadata(position)},"reason_codes":${JSON.stringify(reasonCodes(errors))},"lineage":${this.lineage(lineage, rejectedAtMs)},"errors":${JSON.stringify(errors)}}`;
  }

  metadata(position: Position | undefined): string {
    return `${this.openMetadata}${positionMember(position)}}`;
  }

  lineage({ driverKind, recordIdPolicy }: Lineage, rejectedAtMs: number): string {
    return JSON.stringify({
      rejected_at_unix_ms: rejectedAtMs,
      pipeline_stage: "integration",
      driver_kind: driverKind,
      record_id_policy: recordIdPolicy,
      source_type: this.details?.source_type ?? null,
      source_locator: this.details?.locator ?? null,
    });
  }
}
