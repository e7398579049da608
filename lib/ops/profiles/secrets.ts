import { referencesIn, stringsOf } from "../../interface/references.ts";
import { connectionOf } from "../../sinks/kinds.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import type { StoredSink } from "../../store/sinks/select.ts";

/** The names of the secrets that pipelines and sinks refer to, sorted. */
export function secretsIn(pipelines: readonly Pipeline[], sinks: readonly StoredSink[]): string[] {
  const settings = [
    pipelines.map(({ document }) => document.driver),
    sinks.map(({ document }) => connectionOf(document)),
  ];
  const references = stringsOf(settings).flatMap(([, text]) => referencesIn(text));
  return [...new Set(references.filter(({ kind }) => kind === "secret").map(({ name }) => name))].sort();
}
