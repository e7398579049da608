import type { fetchV11 } from "@platformatic/kafka";
import { RootlineError } from "../../../base/errors.ts";
import { kafka } from "./client.ts";

interface KafkaMessage {
  offset: bigint;
  /** Null in a tombstone. */
  value: Buffer | null;
}

/**
 * The messages of a fetch from the offset `from` on, and where the next fetch starts. A broker sends whole record
 * batches, with transactions' markers and the records of aborted ones, and leaves it to the consumer to drop those.
 */
export function committedMessages(
  { records, abortedTransactions }: fetchV11.FetchResponsePartition,
  from: bigint,
): { messages: KafkaMessage[]; next: bigint } {
  let upcoming = abortedTransactions ?? [];
  const aborting = new Set<bigint>();
  const messages: KafkaMessage[] = [];
  let next = from;
  for (const batch of records ?? []) {
    if (batch.magic !== kafka.CURRENT_RECORD_VERSION) {
      const message = `Offset ${batch.firstOffset} is in the format of Kafka before 0.11, which cannot be read. Set the checkpoint past the old messages.`;
      throw new RootlineError("KAFKA_VERSION_UNSUPPORTED", message);
    }
    // Compaction removes records but keeps a batch's last offset.
    const last = batch.firstOffset + BigInt(batch.lastOffsetDelta);
    for (const { producerId, firstOffset } of upcoming) if (firstOffset <= last) aborting.add(producerId);
    upcoming = upcoming.filter(({ firstOffset }) => firstOffset > last);
    if (last >= next) next = last + 1n;

    if (batch.attributes & kafka.IS_CONTROL) {
      const isAbortMarker = batch.records[0]?.key?.readInt16BE(2) === 0;
      if (isAbortMarker) aborting.delete(batch.producerId);
    } else if (!(batch.attributes & kafka.IS_TRANSACTIONAL && aborting.has(batch.producerId))) {
      for (const { offsetDelta, value } of batch.records) {
        const offset = batch.firstOffset + BigInt(offsetDelta);
        if (offset >= from) messages.push({ offset, value });
      }
    }
  }
  return { messages, next };
}
