import { z } from "zod";
import { AtomicFile } from "../../../base/atomic-file.ts";
import { errorCode, RootlineError } from "../../../base/errors.ts";
import type { Reach } from "../../../base/reach.ts";
import { parseDocument, readDocumentText } from "../../../interface/document.ts";
import { validateOrThrow } from "../../../interface/validate.ts";
import type { PlainJson } from "../../../record/exact-json.ts";
import type { KafkaSettings } from "../settings.ts";

/** For each partition, the offset to read next. A checkpoint and its file hold the last one read instead. */
export type Offsets = Map<number, bigint>;

const lastRead = z.union(
  [z.string().regex(/^(?:-1|\d{1,19})$/), z.int().min(-1)],
  "It must be the last offset read, or -1 for none.",
);
const saved = z.object({ topic: z.string(), offsets: z.record(z.string().regex(/^\d+$/), lastRead) });

export function toCheckpoint(topic: string, next: Offsets): PlainJson {
  return {
    topic,
    offsets: Object.fromEntries(Array.from(next, ([partition, offset]) => [partition, `${offset - 1n}`])),
  };
}

/** Undefined unless it is a checkpoint of this topic. */
export function fromCheckpoint(topic: string, checkpoint: unknown): Offsets | undefined {
  const { data } = saved.safeParse(checkpoint);
  if (data?.topic !== topic) return undefined;
  return new Map(Object.entries(data.offsets).map(([partition, last]) => [Number(partition), BigInt(last) + 1n]));
}

export async function readCheckpointFile(path: string, topic: string, reach: Reach): Promise<Offsets | undefined> {
  const text = await readDocumentText(await reach.file(path)).catch((error: Error) => {
    if (errorCode(error.cause) !== "ENOENT") throw error;
  });
  if (text === undefined) return undefined;
  const checkpoint = validateOrThrow(saved, await parseDocument(text, path), path);
  if (checkpoint.topic === topic) return fromCheckpoint(topic, checkpoint);
  const message = `${path} holds the offsets of the topic ${checkpoint.topic}, not of ${topic}. Name another checkpoint_file.`;
  throw new RootlineError("KAFKA_CHECKPOINT_FILE_MISMATCH", message);
}

export async function writeCheckpointFile(
  path: string,
  { topic, group_id }: KafkaSettings,
  next: Offsets,
  reach: Reach,
): Promise<void> {
  const offsets = Array.from(next, ([partition, offset]) => `    "${partition}": ${offset - 1n}`).sort();
  const lines = [
    `  "group_id": ${JSON.stringify(group_id)}`,
    `  "offsets": {\n${offsets.join(",\n")}\n  }`,
    `  "topic": ${JSON.stringify(topic)}`,
    `  "updated_at_unix_ms": ${Date.now()}`,
  ];
  await using file = await AtomicFile.create(await reach.file(path, "write"));
  await file.write(`{\n${lines.join(",\n")}\n}\n`);
  await file.publish();
}
