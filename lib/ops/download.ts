import { z } from "zod";
import type { Issue } from "../base/errors.ts";
import { WRITE_FORMATS, type WriteFormat } from "../formats/write/formats.ts";
import { writeRows } from "../formats/write/index.ts";

/** A file that is made as it is read. */
export interface Download {
  filename: string;
  contentType: string;
  bytes: AsyncIterable<Uint8Array>;
  /** What the format could not hold as it was. It fills as the last bytes are read. */
  warnings: Issue[];
}

export const downloadFields = {
  format: z.enum(Object.keys(WRITE_FORMATS) as WriteFormat[]).default("jsonl"),
  shape: z
    .enum(["envelopes", "payloads"])
    .optional()
    .describe(
      "Whole envelopes, or the payloads alone. Records in a format other than jsonl or json default to payloads.",
    ),
};

export function download(name: string, format: WriteFormat, rows: AsyncIterable<string[]>): Download {
  const { extension, contentType } = WRITE_FORMATS[format];
  const warnings: Issue[] = [];
  const bytes = writeRows(rows, format, { warn: (issue) => warnings.push(issue) });
  return { filename: `${name}.${extension}`, contentType, bytes, warnings };
}
