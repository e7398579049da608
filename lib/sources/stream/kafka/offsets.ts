import { z } from "zod";
import { AtomicFile } from "../../../base/atomic-file.ts";
import { errorCode, RootlineError } from "../../../base/errors.ts";
import type { Reach } from "../../../base/reach.ts";
import { readSettingFile } from "../../../base/tls-files.ts";
import type { PlainJson } from "../../../record/exact-json.ts";
import type { KafkaSettings } from "../settings.ts";

/** For each partition, the offset to read next. A checkpoint and its file hold the last one read instead. */
export type Offsets = Map<number, bigint>;

const lastRead = z.union([z.string().regex(/^(?:-1|\d{1,19})$/), z.int().min(-1)]);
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

function parseKeepingDigits(text: string): unknown {
  try {
    const keepDigits = (_key: string, value: unknown, parsed?: { source: string }): unknown =>
      typeof value === "number" ? parsed?.source : value;
    return JSON.parse(text.replace(/^\uFEFF/, ""), keepDigits);
  } catch {
    return undefined;
  }
}

export async function readCheckpointFile(path: string, topic: string, reach: Reach): Promise<Offsets | undefined> {
  const text = await readSettingFile(path, reach).catch((error: Error) => {
    if (errorCode(error.cause) !== "ENOENT") throw error;
  });
  if (text === undefined) return undefined;
  const offsets = fromCheckpoint(topic, parseKeepingDigits(text));
  if (offsets) return offsets;
  const message = `${path} is not a checkpoint of the topic ${topic}. Mend or delete it, or name another checkpoint_file.`;
  throw new RootlineError("KAFKA_CHECKPOINT_FILE_INVALID", message);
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
  await using file = await AtomicFile.create(await reach.file(path));
  await file.write(`{\n${lines.join(",\n")}\n}\n`);
  await file.publish();
}
