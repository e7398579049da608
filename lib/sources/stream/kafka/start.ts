import type { Issue } from "../../../base/errors.ts";
import type { SourceContext } from "../../source.ts";
import { unfitCheckpoint, wasReset } from "../sessions.ts";
import type { KafkaSettings } from "../settings.ts";
import type { Cluster } from "./cluster.ts";
import { fromCheckpoint, type Offsets, readCheckpointFile } from "./offsets.ts";

interface LogBounds {
  first: Offsets;
  end: Offsets;
  stable: Offsets;
}

/** Where an earlier read stopped: by the checkpoint, or else by checkpoint_file and then the group. */
async function savedOffsets(
  cluster: Cluster,
  { topic, checkpoint_file }: KafkaSettings,
  context: SourceContext,
  partitions: number[],
): Promise<Offsets> {
  const stored = fromCheckpoint(topic, context.checkpoint);
  if (stored) return stored;
  if (context.checkpoint !== null) context.warn(unfitCheckpoint(`topic ${topic}`));
  const filed = checkpoint_file && (await readCheckpointFile(checkpoint_file, topic, context.reach));
  return new Map([...(await cluster.committed(partitions)), ...(filed || [])]);
}

/** The offsets that a run starts from. A partition that is left out is read from its first message. */
export async function startOffsets(
  cluster: Cluster,
  settings: KafkaSettings,
  context: SourceContext,
  { stable }: LogBounds,
): Promise<Offsets> {
  if (context.mode === "peek" || wasReset(context)) return new Map();
  const saved = await savedOffsets(cluster, settings, context, [...stable.keys()]);
  const isFirstRead = saved.size === 0 && fromCheckpoint(settings.topic, context.checkpoint) === undefined;
  return isFirstRead && settings.start_offset === "latest" ? stable : saved;
}

/** An offset for every partition, each inside what its log still holds. */
export function withinBounds(
  wanted: Offsets,
  { first, end }: LogBounds,
  report: { lose(issue: Issue): void; warn(issue: Issue): void },
): Offsets {
  function place(partition: number, oldest: bigint): bigint {
    const offset = wanted.get(partition) ?? oldest;
    if (offset < oldest) {
      const message = `Kafka deleted offsets ${offset} to ${oldest - 1n} of partition ${partition} before they were read. Read more often, or raise the topic's retention.`;
      report.lose({ code: "STREAM_MESSAGES_EXPIRED", path: `/offsets/${partition}`, message });
    } else if (offset > (end.get(partition) ?? oldest)) {
      const message = `Partition ${partition} ends before the saved offset ${offset - 1n}, as when a topic is created again. It is read from its start.`;
      report.warn({ code: "STREAM_RESTARTED", path: `/offsets/${partition}`, message });
    } else return offset;
    return oldest;
  }
  return new Map(Array.from(first, ([partition, oldest]) => [partition, place(partition, oldest)]));
}
