import { parsePointer } from "../../record/pointer.ts";

/**
 * What a field's name says: the record's `own` id, some `key`, an `ordinal` that counts within something else, a `time`,
 * a `value` that describes the record and may change, or nothing.
 */
export type NameRole = "own" | "key" | "ordinal" | "time" | "value" | "unknown";

function anyWord(words: string): RegExp {
  return new RegExp(`(?:^| )(?:${words})(?: |$)`);
}

const DESCRIPTIVE = anyWord("phone|fax|mobile|tel|zip|postal|post ?code|status|error|password|secret|token|of");
const MEASURED = anyWord(
  "amount|price|cost|total|sum|count|qty|quantity|value|rate|score|rank|age|weight|mass|length|width|height|depth|size|" +
    "temp|temperature|pressure|duration|balance|salary|lat|latitude|lon|lng|longitude|" +
    "title|description|comment|note|notes|message|text|body|address|updated|modified|changed|created|(?:first|last|full) ?name",
);

/** The first that matches the name's words, in lower case, decides. */
const ROLES: [NameRole, RegExp][] = [
  ["own", /^(?:id|uuid|guid|pk|key|identifier|(?:row|record|object|unique) ?id)$/],
  ["key", /(?:^| |[^ -~])(?:id|uuid|guid)$|^id /],
  ["value", DESCRIPTIVE],
  ["ordinal", /(?:^| )(?:line|seq|sequence|step|position|pos|index|version|revision)(?: no| nr| number| num)?$|순번/],
  ["key", /(?:^| )(?:key|code|no|nr|num|number|serial|sku|isbn|ean|gtin|vin|ref|reference|slug|link|#)$/],
  ["key", /(?:nummer|(?<!전화|우편)번호|코드|아이디|(?<!電話|郵便)番号|コード|编号|编码)$/],
  ["value", MEASURED],
  ["time", anyWord("year|quarter|month|week|day|hour|date|time|timestamp|datetime|period")],
];

export function nameRole(path: string): NameRole {
  const words = (parsePointer(path).at(-1) ?? "")
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}#]+/gu, " ")
    .trim();
  return ROLES.find(([, pattern]) => pattern.test(words))?.[0] ?? "unknown";
}
