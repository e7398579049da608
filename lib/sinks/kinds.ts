import { z } from "zod";
import { isPlainObject, validateOrThrow } from "../interface/validate.ts";
import { fileSink } from "./file.ts";
import { natsSink } from "./nats.ts";
import { postgresSink } from "./postgres/kind.ts";
import type { SinkKind, SinkSettings } from "./sink.ts";
import { stdoutSink } from "./stdout.ts";
import { webhookSink } from "./webhook.ts";

export const SINK_KINDS: Record<string, SinkKind> = {
  nats: natsSink,
  postgres: postgresSink,
  file: fileSink,
  webhook: webhookSink,
  stdout: stdoutSink,
};

const kindOnly = z.looseObject({ kind: z.enum(Object.keys(SINK_KINDS)) });

export function kindOf({ kind }: { kind: string }): SinkKind {
  return SINK_KINDS[kind] as SinkKind;
}

/** Checks a sink's document, and fills in its defaults. */
export function parseSink(document: unknown, subject = "The sink"): SinkSettings {
  return validateOrThrow(kindOf(validateOrThrow(kindOnly, document, subject)).schema, document, subject);
}

/** Keys that say what is sent, not where. They hold no credential or reference, whatever their text looks like. */
const LITERAL_KEYS = ["$schema", "name", "pipelines", "columns"];

/** The part of a sink's document that may hold references and credentials. */
export function connectionOf(document: unknown): Record<string, unknown> {
  const entries = isPlainObject(document) ? Object.entries(document) : [];
  return Object.fromEntries(entries.filter(([key]) => !LITERAL_KEYS.includes(key)));
}
