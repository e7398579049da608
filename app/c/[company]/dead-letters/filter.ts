import type { browseDeadLetters } from "../../../../lib/ops/dead-letters/browse.ts";
import type { InputOf } from "../../../_server/act.ts";
import { numberIn, type Query } from "../../../_server/address.ts";

export type LetterFilter = Pick<InputOf<typeof browseDeadLetters>, "pipeline" | "status" | "code" | "path" | "run">;

/** The filter in an address. A key that is not known stays in it, so that a misspelt filter is refused, not ignored. */
export function readFilter({ cursor: _cursor, watch: _watch, run, ...rest }: Query): LetterFilter {
  return { ...rest, run: numberIn(run) };
}

const REASONS: Record<string, string> = {
  MISSING_REQUIRED_PATH: "Missing value",
  SCHEMA_VIOLATION: "Breaks the schema",
  INVALID_JSON: "Broken JSON",
  INVALID_ENCODING: "Wrong encoding",
  RECORD_ID_STRICT_PATHS_UNRESOLVED: "No id",
  RECORD_ID_STRICT_NON_JSON: "No id",
  PAYLOAD_FORMAT_MISMATCH: "Wrong format",
};

/** A reason's code in words. */
export function reasonLabel(code: string): string {
  return REASONS[code] ?? code.charAt(0) + code.slice(1).toLowerCase().replaceAll("_", " ");
}
