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

export interface RecordFields {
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

/** Writes `IntegrationRecord` and `DeadLetter` lines. The shared parts are serialised once. */
export class EnvelopeWriter {
  private readonly details: Metadata["source_details"];
  private readonly head: string;
  private readonly openMetadata: string;

  constructor({ source, interface: { name, version }, metadata }: Origin) {
    this.details = metadata.source_details;
    this.head = JSON.stringify({ source, interface: { name, version } }).slice(0, -1);
    this.openMetadata = JSON.stringify(metadata).slice(0, -1);
  }

  record({ recordId, payload, position, warnings }: RecordFields, ingestedAtMs: number): string {
    const warningsJson = warnings.length === 0 ? "[]" : JSON.stringify(warnings);
    return `${this.head},"record_id":${JSON.stringify(recordId)},"ingested_at_unix_ms":${ingestedAtMs},"payload":${payloadJson(payload)},"metadata":${this.metadata(position)},"warnings":${warningsJson}}`;
  }

  deadLetter({ payload, position, errors }: DeadLetterFields, lineage: Lineage, rejectedAtMs: number): string {
    return `${this.head},"payload":${payloadJson(payload)},"metadata":${this.metadata(position)},"reason_codes":${JSON.stringify(reasonCodes(errors))},"lineage":${this.lineage(lineage, rejectedAtMs)},"errors":${JSON.stringify(errors)}}`;
  }

  metadata(position: Position | undefined): string {
    return position ? `${this.openMetadata},"position":${JSON.stringify(position)}}` : `${this.openMetadata}}`;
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
