import {
  AckPolicy,
  type ConsumerConfig,
  type ConsumerInfo,
  DeliverPolicy,
  nanos,
  RetentionPolicy,
  type StreamInfo,
} from "nats";
import { RootlineError } from "../../../base/errors.ts";
import { withGrace } from "../sessions.ts";
import type { JetStreamSettings } from "../settings.ts";
import type { JetStream } from "./jetstream.ts";

/** Long enough for a slow commit. Nothing waits for it, since a consumer with unacknowledged messages is replaced. */
const ACK_WAIT_MS = 5 * 60_000;

/** Refuses a consumer that was made for something else, since reading through it would take that reader's messages. */
export function checkSuitable({ config }: ConsumerInfo, { durable, subject }: JetStreamSettings): void {
  const faults: [boolean, string][] = [
    [Boolean(config.deliver_subject), "is a push consumer"],
    [config.ack_policy === AckPolicy.None, "takes no acknowledgements"],
    [config.headers_only === true, "delivers only headers"],
    [config.filter_subjects !== undefined, "reads a list of subjects"],
    [(config.filter_subject || ">") !== (subject ?? ">"), `reads the subject ${config.filter_subject || ">"}`],
  ];
  const fault = faults.find(([applies]) => applies)?.[1];
  if (fault === undefined) return;
  const message = `The NATS consumer ${durable} ${fault}, which does not fit this interface. Choose another name for durable, or delete that consumer.`;
  throw new RootlineError("NATS_CONSUMER_UNSUITABLE", message);
}

/** The last sequence that a consumer is known to be done with. */
export function acknowledgedSequence({ num_ack_pending, delivered, ack_floor, config }: ConsumerInfo): number {
  if (num_ack_pending === 0) return delivered.stream_seq;
  return Math.max(ack_floor.stream_seq, (config.opt_start_seq ?? 1) - 1);
}

/** Whether the consumer will next deliver the first message after `position`. */
async function isInStep(jetStream: JetStream, consumer: ConsumerInfo, position: number): Promise<boolean> {
  const delivered = consumer.delivered.stream_seq;
  if (consumer.num_ack_pending > 0) return false;
  if (delivered === position) return true;
  const between = await jetStream.messageFrom(Math.min(delivered, position) + 1);
  return between === undefined || between.seq > Math.max(delivered, position);
}

function newConfig({ durable, subject, max_batch_records }: JetStreamSettings): Partial<ConsumerConfig> {
  return {
    durable_name: durable,
    filter_subject: subject,
    ack_policy: AckPolicy.Explicit,
    ack_wait: nanos(ACK_WAIT_MS),
    max_ack_pending: Math.max(max_batch_records, 1000),
  };
}

/** A work queue allows no other start than its beginning, and has dropped what was acknowledged anyway. */
function startingAfter(position: number, retention: RetentionPolicy): Partial<ConsumerConfig> {
  return retention === RetentionPolicy.Workqueue
    ? { deliver_policy: DeliverPolicy.All, opt_start_seq: undefined, opt_start_time: undefined }
    : { deliver_policy: DeliverPolicy.StartSequence, opt_start_seq: position + 1, opt_start_time: undefined };
}

/**
 * Gives the durable consumer, set to go on after `position`. A consumer cannot be rewound, and would deliver a crashed
 * run's messages late and out of order, so one that stands anywhere else is replaced by one with the same settings.
 */
export async function alignDurable(
  jetStream: JetStream,
  { config: { retention } }: StreamInfo,
  existing: ConsumerInfo | undefined,
  position: number,
): Promise<ConsumerInfo> {
  const { durable } = jetStream.settings;
  // An interest stream drops messages the moment that no consumer wants them, so a second one bridges the gap.
  const keeper = retention === RetentionPolicy.Interest ? `${durable}-rootline-keeper` : undefined;
  if (existing && keeper) await jetStream.deleteConsumer(keeper);
  if (existing && (await isInStep(jetStream, existing, position))) return existing;
  const config = { ...(existing?.config ?? newConfig(jetStream.settings)), ...startingAfter(position, retention) };
  return withGrace(jetStream.signal, async (signal) => {
    const requests = jetStream.withSignal(signal);
    if (existing && keeper) await requests.addConsumer({ ...config, name: undefined, durable_name: keeper });
    if (existing) await requests.deleteConsumer(durable);
    const created = await requests.addConsumer(config);
    if (keeper) await requests.deleteConsumer(keeper);
    return created;
  });
}
