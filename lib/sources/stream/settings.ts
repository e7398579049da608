import { z } from "zod";
import { natsFields, natsLoginRules, tlsBlock } from "../../interface/connection-fields.ts";
import { nonBlank, positive, rules } from "../../interface/fields.ts";

const FORMATS = ["json", "text", "binary"] as const;
export type MessageFormat = (typeof FORMATS)[number];

const FORMAT_DESCRIPTION = "What each message holds: json, text in UTF-8, or binary.";
const startOffset = z.enum(["earliest", "latest"]);

function maxBatchRecords(code: string): z.ZodDefault<z.ZodInt> {
  return positive(code).default(500).describe("The most messages in one commit. It does not limit a run.");
}

/** ROOTSYS knows `unknown` as a format, and refuses it here under a code of its own. */
const kafkaFormat = z.preprocess((format, context) => {
  if (format !== undefined && format !== "unknown") return format;
  const message = `Say what the messages hold. Use one of: ${FORMATS.join(", ")}.`;
  context.addIssue({ code: "custom", message, params: { code: "STREAM_KAFKA_FORMAT_REQUIRED" } });
  return z.NEVER;
}, z.enum(FORMATS));

const kafkaFields = z.strictObject({
  brokers: z
    .array(nonBlank("STREAM_KAFKA_BROKER_EMPTY"))
    .refine((brokers) => brokers.length > 0, {
      message: "It is empty. List a broker, such as localhost:9092.",
      params: { code: "STREAM_KAFKA_BROKERS_REQUIRED" },
    })
    .describe("The brokers to ask first, each as host:port."),
  topic: nonBlank("STREAM_KAFKA_TOPIC_EMPTY").describe("The topic to read, with all its partitions."),
  group_id: nonBlank("STREAM_KAFKA_GROUP_ID_EMPTY").describe(
    "The consumer group that offsets are committed to. Nothing else may use it.",
  ),
  format: kafkaFormat.describe(FORMAT_DESCRIPTION),
  mode: z
    .enum(["mvp_file", "live"])
    .default("mvp_file")
    .describe("live reads the topic. mvp_file reads mvp_input in its place, without any network."),
  max_batch_records: maxBatchRecords("STREAM_KAFKA_MAX_BATCH_INVALID"),
  poll_timeout_ms: positive("STREAM_KAFKA_POLL_TIMEOUT_INVALID")
    .default(500)
    .describe("How long a broker may hold a fetch while it has no messages, up to 10,000."),
  start_offset: startOffset.default("latest").describe("Where to start when no offset has been saved."),
  checkpoint_file: z.string().optional().describe("A JSON file that also keeps the offsets, in live mode."),
  mvp_input: z.string().optional().describe("The file that mvp_file mode reads, or - for standard input."),
  tls: tlsBlock,
  sasl: z
    .strictObject({
      mechanism: z.enum(["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"]).describe("The SASL mechanism."),
      username: nonBlank("STREAM_KAFKA_SASL_USERNAME_EMPTY").describe("The user to log in as."),
      password: nonBlank("STREAM_KAFKA_SASL_PASSWORD_EMPTY").describe("The user's password."),
    })
    .optional()
    .describe("Logs in with SASL. Use it with tls."),
});
export type KafkaSettings = z.output<typeof kafkaFields>;

const kafka = kafkaFields.check(
  rules<KafkaSettings>(({ mode, mvp_input, checkpoint_file }, report) => {
    if (mode === "mvp_file" && !mvp_input?.trim()) {
      const message = 'The mode is mvp_file, which reads a file. Name it here, or set mode to "live".';
      report("STREAM_KAFKA_MVP_INPUT_EMPTY", ["mvp_input"], message);
    }
    if (mode === "live" && checkpoint_file?.trim() === "") {
      report("STREAM_KAFKA_CHECKPOINT_FILE_EMPTY", ["checkpoint_file"], "It is empty. Name a file, or remove it.");
    }
  }),
);

/** These names become part of a subject. A reference such as `${NAME}` is let through. */
function natsName(code: string): z.ZodString {
  const message = "It is not a NATS name. Give one without white space, dots, slashes, * or >.";
  const isName = (name: string): boolean => /^[^\s.*>/\\]+$/.test(name.replace(/\$\{[^}]*\}/g, "_"));
  return z.string().refine(isName, { message, params: { code } });
}

const nats = z
  .strictObject({
    ...natsFields,
    stream: natsName("STREAM_NATS_STREAM_INVALID").describe("The JetStream stream to read. It must exist."),
    durable: natsName("STREAM_NATS_DURABLE_INVALID").describe(
      "The name of the durable pull consumer, which is created if absent. Nothing else may use it.",
    ),
    subject: nonBlank("STREAM_NATS_SUBJECT_EMPTY").optional().describe("Reads only this subject. It may have * and >."),
    format: z.enum(FORMATS).default("json").describe(FORMAT_DESCRIPTION),
    max_batch_records: maxBatchRecords("STREAM_NATS_MAX_BATCH_INVALID"),
    start_offset: startOffset.default("earliest").describe("Where to start when no position has been saved."),
  })
  .check(natsLoginRules);
export type JetStreamSettings = z.output<typeof nats>;

const SOURCES = ["kafka", "nats"] as const;

const streamFields = z.strictObject({
  source: z.enum(SOURCES).default("kafka").describe("The kind of broker. Its settings go in the block of that name."),
  kafka: kafka.optional().describe("Reads a Kafka topic."),
  nats: nats.optional().describe("Reads a NATS JetStream stream."),
});

export const streamSettings = streamFields.check(
  rules<z.output<typeof streamFields>>((stream, report) => {
    if (!SOURCES.includes(stream.source)) return;
    for (const block of SOURCES) {
      const prefix = `STREAM_${block.toUpperCase()}`;
      if (block === stream.source && !(block in stream)) {
        report(
          `${prefix}_CONFIG_REQUIRED`,
          [block],
          `The source is "${block}", which needs its settings here. Add them.`,
        );
      } else if (block !== stream.source && block in stream) {
        report(`${prefix}_UNEXPECTED`, [block], `The source is "${stream.source}". Remove this, or change the source.`);
      }
    }
  }),
);
