import { z } from "zod";
import { abortable } from "../base/abortable.ts";
import { batchSize, type SinkKind, sinkFields } from "./sink.ts";

const schema = z.strictObject({
  kind: z.literal("stdout").describe("Prints each version as a line on the runner's standard output."),
  ...sinkFields,
  batch_size: batchSize(1000),
});

function write(text: string): Promise<void> {
  return new Promise((resolve, reject) => process.stdout.write(text, (error) => (error ? reject(error) : resolve())));
}

export const stdoutSink: SinkKind<z.output<typeof schema>> = {
  schema,
  destination: () => "the runner's standard output",
  open: async (_settings, { signal }) => ({
    send: (messages) => abortable(write(messages.map(({ json }) => `${json}\n`).join("")), signal),
    test: async () => "There is nothing to connect to. The runner prints the records.",
  }),
};
