import { z } from "zod";
import { fileError } from "../base/errors.ts";
import { duration, nonBlank, parseDuration, positive } from "../interface/fields.ts";
import { LineFile } from "./line-file.ts";
import { batchSize, type SinkKind, sinkFields } from "./sink.ts";

const schema = z.strictObject({
  kind: z.literal("file").describe("Appends each version to a JSONL file."),
  ...sinkFields,
  path: nonBlank("SINK_PATH_EMPTY").describe("The file. A full one is renamed, with the time before its ending."),
  rotate_bytes: positive("SINK_ROTATE_BYTES_INVALID")
    .default(128 * 2 ** 20)
    .describe("Start a new file before this size is passed."),
  rotate_every: duration()
    .refine((text) => parseDuration(text) !== 0, "It is 0. Make it longer.")
    .optional()
    .describe("Start a new file for each such period of the UTC clock, such as 1h or 1d."),
  batch_size: batchSize(5000),
});

export const fileSink: SinkKind<z.output<typeof schema>> = {
  schema,
  filePointers: ["/path"],
  destination: ({ path }) => path,
  tidies: ({ rotate_every }) => rotate_every !== undefined,
  async open({ path, rotate_bytes, rotate_every }, { reach }) {
    const rotation = { bytes: rotate_bytes, periodMs: parseDuration(rotate_every ?? "") };
    /** The path is checked and opened for each use, so the file may be moved away at any time between them. */
    async function withFile(use: (file: LineFile) => Promise<void>): Promise<void> {
      try {
        await use(new LineFile(await reach.file(path, "write"), rotation));
      } catch (error) {
        throw fileError("write", path, error);
      }
    }
    return {
      send: (messages) => withFile((file) => file.append(messages.map(({ json }) => Buffer.from(`${json}\n`)))),
      tidy: () => withFile((file) => file.rotateIfOld()),
      async test() {
        await withFile((file) => file.check());
        return `${path} can be written.`;
      },
    };
  },
};
