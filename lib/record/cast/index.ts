import { type ExactJson, JsonNumber, stringifyExact } from "../exact-json.ts";
import { readMoment } from "./date.ts";
import { CastError, type CastHints } from "./hints.ts";
import { readNumber, toInteger } from "./number.ts";

export const CAST_TYPES = ["string", "integer", "decimal", "boolean", "date", "timestamp"] as const;
type CastType = (typeof CAST_TYPES)[number];

const LONGEST_SPELLING = 1100;
const TRUE_WORDS = ["true", "t", "yes", "y", "1", "on", "ja", "wahr", "oui", "vrai", "sí", "si", "예"];
const FALSE_WORDS = ["false", "f", "no", "n", "0", "off", "nein", "falsch", "non", "faux", "아니오", "아니요"];

function readBoolean(text: string): boolean {
  const word = text.toLowerCase();
  if (TRUE_WORDS.includes(word) || FALSE_WORDS.includes(word)) return TRUE_WORDS.includes(word);
  throw new CastError("is neither a yes nor a no");
}

/**
 * Reads a value as a type, keeping every digit. Null and blank text give null.
 * It never guesses: a value that could be read two ways throws a `CastError`, as one that cannot be read does.
 */
export function cast(value: ExactJson, type: CastType, hints: CastHints = {}): ExactJson {
  if (value === null) return null;
  const spelling = typeof value === "string" ? value : stringifyExact(value);
  if (type === "string") return spelling;
  if (spelling.length > LONGEST_SPELLING) throw new CastError(`is too long to be a ${type}`);
  // Folds full-width digits and the spaces that do not break.
  const text = spelling
    .replace(/[\uff01-\uff5e\u00a0\u2009\u202f\u3000]/g, (character) => character.normalize("NFKC"))
    .trim();
  if (text === "") return null;
  if (type === "boolean") return readBoolean(text);
  if (type === "integer" || type === "decimal") {
    const number = value instanceof JsonNumber ? text : readNumber(text, hints);
    return new JsonNumber(type === "integer" ? toInteger(number) : number);
  }
  const { date, time } = readMoment(text, hints);
  return type === "date" ? date : `${date}T${time}`;
}
