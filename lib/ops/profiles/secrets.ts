import { referencesIn, stringsOf } from "../../interface/references.ts";

/** The names of the secrets that settings refer to, sorted. */
export function secretsIn(settings: unknown): string[] {
  const references = stringsOf(settings).flatMap(([, text]) => referencesIn(text));
  return [...new Set(references.filter(({ kind }) => kind === "secret").map(({ name }) => name))].sort();
}
