import { z } from "zod";
import { NATS_FILE_POINTERS, TLS_FILE_POINTERS } from "../../interface/connection-fields.ts";
import { driverFields } from "../driver-fields.ts";
import type { Driver, Source, SourceContext } from "../source.ts";
import { streamSettings } from "./settings.ts";

const schema = z.strictObject({
  kind: z.literal("stream"),
  stream: streamSettings.describe("The broker, and what to read from it."),
  ...driverFields,
});
type StreamConfig = z.output<typeof schema>;

async function* read({ stream: { kafka, nats } }: StreamConfig, context: SourceContext): Source {
  if (nats) return yield* (await import("./nats/read.ts")).readNats(nats, context);
  if (!kafka) throw new Error("A valid stream has the settings of its source.");
  if (kafka.mode === "live") return yield* (await import("./kafka/read.ts")).readKafka(kafka, context);
  return yield* (await import("./mvp-file.ts")).readMvpFile(kafka, context);
}

function filePointers({ stream: { source, kafka } }: StreamConfig): string[] {
  const kafkaFiles = kafka?.mode === "live" ? ["/checkpoint_file", ...TLS_FILE_POINTERS] : ["/mvp_input"];
  return (source === "nats" ? NATS_FILE_POINTERS : kafkaFiles).map((pointer) => `/stream/${source}${pointer}`);
}

export const streamDriver: Driver<StreamConfig> = {
  schema,
  read,
  filePointers,
  canFollow: ({ stream }) => stream.kafka?.mode !== "mvp_file",
};
