import { z } from "zod";
import { pointer } from "../../interface/fields.ts";
import { isPointer } from "../../record/pointer.ts";
import { encodingNamed } from "./encoding-names.ts";

/** Every format that can be read, with the content type that its records get. */
export const CONTENT_TYPES = {
  jsonl: "application/x-ndjson",
  json: "application/json",
  csv: "text/csv",
  tsv: "text/tab-separated-values",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  xml: "application/xml",
  rss: "application/rss+xml",
  atom: "application/atom+xml",
  parquet: "application/vnd.apache.parquet",
  avro: "application/avro",
  arrow: "application/vnd.apache.arrow.file",
  text: "text/plain",
  binary: "application/octet-stream",
} as const;

export type ReadFormat = keyof typeof CONTENT_TYPES;

export const READ_FORMATS = Object.keys(CONTENT_TYPES) as ReadFormat[];

/** The keys that say how to read bytes, to spread into a driver's schema. Each is detected unless given. */
export const readFields = {
  format: z
    .enum(["auto", ...READ_FORMATS])
    .optional()
    .describe("The format of the content. By default it is detected."),
  encoding: z
    .string()
    .refine((name) => encodingNamed(name) !== undefined, {
      message: "It is not a known encoding. Write one like utf-8, utf-16le, windows-1252, cp949, shift_jis or gbk.",
      params: { code: "ENCODING_UNKNOWN" },
    })
    .optional()
    .describe("The encoding of text that has no byte-order mark, such as windows-1252 or cp949."),
  delimiter: z
    .string()
    .refine((text) => /^(?:[^"\r\n] ?|tab|\\t)$/.test(text), {
      message: 'It must be one character other than a quote or a line break, or the word "tab".',
      params: { code: "DELIMITER_INVALID" },
    })
    .optional()
    .describe('The character between the cells of a CSV row, or "tab". Add a space to drop the spaces that follow it.'),
  header_row: z
    .int()
    .min(0)
    .optional()
    .describe("The line or sheet row that holds the column names, counted from 1. 0 means that there is none."),
  sheet: z
    .union([z.string(), z.int().min(1)])
    .optional()
    .describe("The sheet of a workbook to read: its name, or its number counted from 1."),
  items_pointer: z
    .string()
    .refine((text) => text === "" || isPointer(text), {
      message: 'It is not a JSON pointer. Write one like "/data/items", or "" for the whole document.',
      params: { code: "JSON_POINTER_INVALID" },
    })
    .optional()
    .describe('Where the records are in a JSON or XML document, such as /data/items. "" is the document itself.'),
  list_paths: z
    .array(pointer())
    .optional()
    .describe("The XML elements, as pointers from a record, that are always lists, even where there is only one."),
  members: z.string().min(1).optional().describe("A glob that picks the files to read in a zip or tar archive."),
};

export type ReadOptions = z.infer<z.ZodObject<typeof readFields>>;
