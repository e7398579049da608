import type { Issue } from "../../base/errors.ts";
import { defaultScratchFolder } from "../../base/scratch-file.ts";
import { Alterations } from "./alterations.ts";
import type { WriteFormat } from "./formats.ts";
import type { Rows, Writer } from "./writer.ts";

interface WriteOptions {
  /** Where a table waits until all its columns are known. By default, `scratch` in Rootline's home. */
  scratchFolder?: string;
  /** Told at the end about each kind of thing that the format could not hold as it was. */
  warn?(issue: Issue): void;
  /** Stops a table that is still being written after its last record has arrived. */
  signal?: AbortSignal;
}

const WRITERS: Record<WriteFormat, () => Promise<Writer>> = {
  jsonl: async () => (await import("./json.ts")).writeJsonl,
  json: async () => (await import("./json.ts")).writeJson,
  csv: async () => (await import("./delimited.ts")).writeCsv,
  tsv: async () => (await import("./delimited.ts")).writeTsv,
  xlsx: async () => (await import("./xlsx.ts")).writeXlsx,
  xml: async () => (await import("./xml.ts")).writeXml,
  parquet: async () => (await import("./parquet.ts")).writeParquet,
  avro: async () => (await import("./avro.ts")).writeAvro,
  arrow: async () => (await import("./arrow.ts")).writeArrow,
  sqlite: async () => (await import("./sqlite.ts")).writeSqlite,
};

/** The bytes of a file of these records. Each string is one record's exact JSON text, on one line. */
export async function* writeRows(
  rows: Rows,
  format: WriteFormat,
  { scratchFolder = defaultScratchFolder(), warn, signal }: WriteOptions = {},
): AsyncGenerator<Uint8Array> {
  const write = await WRITERS[format]();
  const alterations = new Alterations();
  for await (const piece of write(rows, { scratchFolder, alterations, signal })) {
    if (piece.length > 0) yield typeof piece === "string" ? Buffer.from(piece) : piece;
  }
  for (const issue of alterations.issues()) warn?.(issue);
}
