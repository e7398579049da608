import { z } from "zod";
import { type ReadOptions, readFields } from "../../formats/read/options.ts";
import { driverFields } from "../driver-fields.ts";
import type { Driver, DriverConfig, Source, SourceContext } from "../source.ts";

export type FileConfig = DriverConfig & ReadOptions & { input?: string };

const input = z
  .string()
  .optional()
  .describe("The file to read, a glob such as drop/*.csv for a drop folder, or - for standard input.");

async function* read(config: FileConfig, context: SourceContext): Source {
  const { readFiles } = await import("./read-files.ts");
  return yield* readFiles(config, context);
}

function driver(schema: z.ZodType<FileConfig>): Driver<FileConfig> {
  return { schema, read, filePointers: () => ["/input"] };
}

const lineFields = { input, encoding: readFields.encoding, members: readFields.members, ...driverFields };

export const fileDriver = driver(z.strictObject({ kind: z.literal("file"), input, ...readFields, ...driverFields }));
export const jsonlDriver = driver(z.strictObject({ kind: z.literal("jsonl"), ...lineFields }));
export const textDriver = driver(z.strictObject({ kind: z.literal("text"), ...lineFields }));
export const binaryDriver = driver(z.strictObject({ kind: z.literal("binary"), input, ...driverFields }));
