import { z } from "zod";
import { type ReadOptions, readFields } from "../../formats/read/options.ts";
import { nonBlank, rules } from "../../interface/fields.ts";
import { driverFields } from "../driver-fields.ts";
import type { Driver, DriverConfig, Source, SourceContext } from "../source.ts";

export type FileConfig = DriverConfig & ReadOptions & { input?: string; upload?: string };

export const FILE_KINDS = ["file", "jsonl", "text", "binary"];

const input = z
  .string()
  .optional()
  .describe("The file to read, a glob such as drop/*.csv for a drop folder, or - for standard input.");

const upload = nonBlank("UPLOAD_NAME_EMPTY")
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, "It holds a control character. Remove it.")
  .max(300)
  .optional()
  .describe("In place of input: the name of a file that was uploaded to the company. A new upload replaces it.");

const hasOneInput = rules<FileConfig>((config, report) => {
  if (config.input === undefined || config.upload === undefined) return;
  report("UPLOAD_INPUT_CONFLICT", ["input"], "upload is also set. Keep one of the two.");
});

async function* read(config: FileConfig, context: SourceContext): Source {
  const { readFiles } = await import("./read-files.ts");
  return yield* readFiles(config, context);
}

function driver(schema: z.ZodType<FileConfig>): Driver<FileConfig> {
  return { schema, read, filePointers: () => ["/input"] };
}

const lineFields = { input, encoding: readFields.encoding, members: readFields.members, ...driverFields };

export const fileDriver = driver(
  z.strictObject({ kind: z.literal("file"), input, upload, ...readFields, ...driverFields }).check(hasOneInput),
);
export const jsonlDriver = driver(z.strictObject({ kind: z.literal("jsonl"), ...lineFields }));
export const textDriver = driver(z.strictObject({ kind: z.literal("text"), ...lineFields }));
export const binaryDriver = driver(z.strictObject({ kind: z.literal("binary"), input, ...driverFields }));
