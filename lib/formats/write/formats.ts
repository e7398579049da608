/** Every format that can be written. This module loads no writer. */
export const WRITE_FORMATS = {
  jsonl: { extension: "jsonl", contentType: "application/x-ndjson" },
  json: { extension: "json", contentType: "application/json" },
  csv: { extension: "csv", contentType: "text/csv; charset=utf-8" },
  tsv: { extension: "tsv", contentType: "text/tab-separated-values; charset=utf-8" },
  xlsx: { extension: "xlsx", contentType: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet" },
  xml: { extension: "xml", contentType: "application/xml" },
  parquet: { extension: "parquet", contentType: "application/vnd.apache.parquet" },
  avro: { extension: "avro", contentType: "application/avro" },
  arrow: { extension: "arrow", contentType: "application/vnd.apache.arrow.file" },
  sqlite: { extension: "sqlite", contentType: "application/vnd.sqlite3" },
} as const;

export type WriteFormat = keyof typeof WRITE_FORMATS;

const OTHER_EXTENSIONS = new Map<string, WriteFormat>([
  ["ndjson", "jsonl"],
  ["tab", "tsv"],
  ["feather", "arrow"],
  ["db", "sqlite"],
  ["sqlite3", "sqlite"],
]);

/** The format that a file's extension stands for. */
export function writeFormatOf(path: string): WriteFormat | undefined {
  const extension = /\.(\w+)$/.exec(path)?.[1]?.toLowerCase() ?? "";
  return Object.hasOwn(WRITE_FORMATS, extension) ? (extension as WriteFormat) : OTHER_EXTENSIONS.get(extension);
}
