import type { Sql } from "../../../db/connect.ts";
import type { Fragment } from "../values.ts";
import { selectVersions, type Version } from "./read-log.ts";

const SHORT_ESCAPES: Record<string, string> = {
  "\b": "b",
  "\f": "f",
  "\n": "n",
  "\r": "r",
  "\t": "t",
  '"': '"',
  "/": "/",
  "\\": "\\\\",
};

/** Small, since the payloads may be large. */
const FIRST_WINDOW = 64;
const LEAST_WINDOW = 4;
const WINDOW_MS = 100;

function hex(code: number, digits: number): string {
  return code.toString(16).padStart(digits, "0");
}

/** Each way to write a character in JSON, as parts of a Postgres regular expression. */
function spellings(character: string): string[] {
  const escaped = character
    .split("")
    .map(
      (unit) => `\\\\u${hex(unit.charCodeAt(0), 4).replace(/[a-f]/g, (digit) => `[${digit}${digit.toUpperCase()}]`)}`,
    );
  const short = SHORT_ESCAPES[character];
  const canBeRaw = character !== "\0" && character.isWellFormed();
  return [
    escaped.join(""),
    ...(short ? [`\\\\${short}`] : []),
    ...(canBeRaw ? [`\\U${hex(character.codePointAt(0) ?? 0, 8)}`] : []),
  ];
}

function casesOf(character: string): string[] {
  const upper = character.toUpperCase();
  const cases = [character, character.toLowerCase(), upper, upper.toLowerCase(), ...(upper === "Σ" ? ["ς"] : [])];
  return [...new Set(cases)].filter((other) => [...other].length === 1);
}

/**
 * The condition that a version's id or payload may hold this text, in any letter case and however its JSON escapes it.
 * It looks at the payload as text, so a NUL escape cannot fail it. Keys match too, so the caller checks each hit.
 */
export function mayHold(sql: Sql, text: string): Fragment {
  const pattern = Array.from(text, (character) => `(?:${casesOf(character).flatMap(spellings).join("|")})`).join("");
  if (!/^[ -~]+$/.test(text)) return sql`(v.payload::text ~ ${pattern} or v.record_id ~ ${pattern})`;
  // Plain text in a payload with no escapes needs no regular expression, which is several times slower.
  const lower = text.toLowerCase();
  return sql`(strpos(lower(v.record_id), ${lower}) > 0 or case when strpos(v.payload::text, chr(92)) > 0
    then v.payload::text ~ ${pattern} else strpos(lower(v.payload::text collate "C"), ${lower}) > 0 end)`;
}

/** The condition for the versions that a run wrote or found unchanged. */
export function seenByRun(sql: Sql, runId: number): Fragment {
  return sql`v.seq <@ (select range_agg(seen) from batches where run_id = ${runId})`;
}

/** The versions after `after`, up to `upTo`, that meet a condition on `record_versions v`. */
export interface LogPart {
  after: number;
  upTo: number;
  where: Fragment;
}

/**
 * Goes back through part of the log in windows sized to take a moment each, so that the caller can stop at any time.
 * Each step gives its hits, newest first, and the lowest number that has been looked at.
 */
export async function* scanBackwards(
  sql: Sql,
  pipelineId: number,
  { after, upTo, where }: LogPart,
  limit: number,
): AsyncGenerator<{ hits: Version[]; reached: number }> {
  let window = FIRST_WINDOW;
  for (let reached = upTo + 1; reached > after + 1; ) {
    const lowest = Math.max(after + 1, reached - window);
    const began = performance.now();
    const hits = await selectVersions(sql, pipelineId, {
      where: sql`v.seq >= ${lowest} and v.seq < ${reached} and ${where}`,
      order: "newest",
      limit,
    });
    // After hits, the rest of the window is not known to be empty: the page may have been full.
    const next = hits.at(-1)?.seq ?? lowest;
    const pace = (reached - next) / Math.max(1, performance.now() - began);
    window = Math.max(LEAST_WINDOW, Math.min(window * 4, Math.round(pace * WINDOW_MS)));
    reached = next;
    yield { hits, reached };
  }
}
