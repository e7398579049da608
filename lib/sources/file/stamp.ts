import { hash } from "node:crypto";
import { stat } from "node:fs/promises";
import { fileError } from "../../base/errors.ts";
import type { Reach } from "../../base/reach.ts";
import { readFields } from "../../formats/read/options.ts";
import type { FileConfig } from "./driver.ts";
import type { FileToRead } from "./file-batches.ts";

export interface StampedFile extends FileToRead {
  size: number;
  /** When it was last written, moved or given other rights. Unlike the modified time, a copy cannot set this. */
  changedAtMs: number;
  /** Changes when the file does, or the way it is read. */
  stamp: string;
}

const READ_KEYS = ["kind", ...Object.keys(readFields)];

export function stampOf(facts: (string | bigint)[], config: FileConfig): string {
  return hash("sha256", [...facts, JSON.stringify(config, READ_KEYS)].join("\0"), "base64url").slice(0, 16);
}

export async function stampFile(shown: string, config: FileConfig, reach: Reach): Promise<StampedFile> {
  const path = await reach.file(shown);
  const stats = await stat(path, { bigint: true }).catch((error: unknown) => {
    throw fileError("read", shown, error);
  });
  return {
    shown,
    path,
    isPlain: stats.isFile(),
    size: Number(stats.size),
    changedAtMs: Number(stats.ctimeMs),
    stamp: stampOf([shown, stats.size, stats.mtimeNs], config),
  };
}
