import type { Issue } from "../../base/errors.ts";
import { JsonSyntaxError, parseExact } from "../../record/exact-json.ts";
import { FieldPath, JsonRecord } from "../../record/json-record.ts";

/** An error whose `path` is a place in the payload, or whose `offset` is one in text that is not JSON. */
export type PlacedIssue = Issue & { offset?: number };

function syntaxOffset(text: string): number | undefined {
  try {
    parseExact(text);
    return undefined;
  } catch (error) {
    return error instanceof JsonSyntaxError ? error.offset : undefined;
  }
}

/** The id paths to blame: those with no value, or else all of them. */
function faultyIdPaths(text: string, idPaths: readonly string[]): readonly string[] {
  if (syntaxOffset(text) !== undefined) return [];
  const record = new JsonRecord(text, true);
  const empty = idPaths.filter((pointer) => record.idPart(new FieldPath(pointer)) === undefined);
  return empty.length > 0 ? empty : idPaths;
}

/** Some errors point into the interface, or nowhere. This finds their place in the payload's text. */
export function placeErrors(errors: readonly Issue[], text: string, idPaths: readonly string[]): PlacedIssue[] {
  return errors.flatMap((error): PlacedIssue[] => {
    if (error.code === "INVALID_JSON") return [{ ...error, offset: syntaxOffset(text) }];
    if (error.code === "PAYLOAD_FORMAT_MISMATCH") return [{ ...error, path: null }];
    if (!error.code.startsWith("RECORD_ID_")) return [error];
    const paths = faultyIdPaths(text, idPaths);
    return paths.length > 0 ? paths.map((path) => ({ ...error, path })) : [{ ...error, path: null }];
  });
}
