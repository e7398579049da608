import { extname } from "node:path";
import type { ReadFormat } from "./options.ts";

export const SIGNATURE_BYTES = 512;

export type Signature = "gzip" | "zstd" | "bzip2" | "zip" | "tar" | "parquet" | "avro" | "arrow";

/** Matched against the first bytes in hex. */
const SIGNATURES: [Signature, RegExp][] = [
  ["gzip", /^1f8b(?:08|$)/],
  ["zstd", /^(?:28b52ffd|5.2a4d18)/],
  ["bzip2", /^425a683[1-9](?:314159265359|177245385090|.{0,10}$)/],
  ["zip", /^504b(?:0304|0506|0708)/],
  ["parquet", /^50415231(?:[01][^9ad]|$)/],
  ["avro", /^4f626a01/],
  ["arrow", /^(?:4152524f5731(?:00|$)|ffffffff.{6}00)/],
  ["tar", /^.{198}00.{314}7573746172(?:00|20)|^.{514}7573746172(?:003030|202000)/],
];

/** Formats that hold data but cannot be read, with what to do about each. */
const UNSUPPORTED: [RegExp, string][] = [
  [/^d0cf11e0a1b11ae1/, "it is an old .xls workbook, or one with a password. Save it as .xlsx without one, or as CSV."],
  [/^fd377a585a00/, "it is packed with xz. Unpack it first, or pack it with gzip, zstd or bzip2."],
  [/^(?:377abcaf271c|526172211a07|04224d18)/, "it is a 7z, RAR or LZ4 archive. Unpack it first, or pack it as zip."],
  [/^53514c69746520666f726d6174203300/, 'it is a SQLite database. Read it with the "db" driver.'],
  [/^5041524515/, "it is an encrypted Parquet file. Decrypt it first."],
];

/** PDF, PNG, JPEG and GIF. */
const DOCUMENT = /^(?:255044462d|89504e470d0a|ffd8ff|474946383[79]61)/;

function hexOf(start: Buffer): string {
  return start.toString("hex", 0, SIGNATURE_BYTES);
}

export function signatureOf(start: Buffer): Signature | undefined {
  const hex = hexOf(start);
  return SIGNATURES.find(([, pattern]) => pattern.test(hex))?.[0];
}

export function whyUnsupported(start: Buffer): string | undefined {
  const hex = hexOf(start);
  return UNSUPPORTED.find(([pattern]) => pattern.test(hex))?.[1];
}

export function isDocumentOrImage(start: Buffer): boolean {
  return DOCUMENT.test(hexOf(start));
}

const HINTS: [ReadFormat, ending: RegExp, contentType: RegExp][] = [
  ["jsonl", /^\.(?:jsonl|ndjson|jsonlines)$/, /ndjson|jsonl/],
  ["json", /^\.(?:geo)?json$/, /[/+]json/],
  ["csv", /^\.(?:csv|psv)$/, /\/csv/],
  ["tsv", /^\.(?:tsv|tab)$/, /tab-separated/],
  ["xml", /^\.(?:xml|rss|atom)$/, /[/+]xml/],
  ["text", /^\.(?:log|md)$/, /^text\/markdown/],
];

/** The text format that a name or content type suggests. The content has the last word. */
export function formatHint(name: string, contentType = ""): ReadFormat | undefined {
  const ending = extname(name).toLowerCase();
  const byType = HINTS.find(([, , pattern]) => pattern.test(contentType.toLowerCase()));
  return (byType ?? HINTS.find(([, pattern]) => pattern.test(ending)))?.[0];
}

/** Whether the name promises a format that always starts with a signature. */
export function promisesSignature(name: string): boolean {
  return /\.(?:t?gz|zstd?|bz2|zip|tar|xlsx|parquet|avro|arrow|feather)$/i.test(name);
}

/** The name that compressed content had before it was packed. */
export function unpackedName(name: string): string {
  return name.replace(/\.(?:gz|gzip|zstd?|bz2|tgz)$/i, "");
}
