import { hash } from "node:crypto";
import type { ScratchFile } from "../../base/scratch-file.ts";

/** Where a line is in the spool, and a checksum of its payload. */
export interface Occurrence {
  ordinal: number;
  offset: number;
  length: number;
  checksum: number;
}

const PARTITIONS = 1024;
const BLOCK_ENTRIES = 256;

// An entry is 128 bits of the key's SHA-256, then the fields of an occurrence.
const DIGEST_BYTES = 16;
const ENTRY_BYTES = DIGEST_BYTES + 6 + 6 + 4 + 4;
const BLOCK_BYTES = BLOCK_ENTRIES * ENTRY_BYTES;

function writeOccurrence(block: Buffer, at: number, { ordinal, offset, length, checksum }: Occurrence): void {
  block.writeUIntLE(ordinal, at, 6);
  block.writeUIntLE(offset, at + 6, 6);
  block.writeUInt32LE(length, at + 12);
  block.writeUInt32LE(checksum, at + 16);
}

function readOccurrence(block: Buffer, at: number): Occurrence {
  return {
    ordinal: block.readUIntLE(at, 6),
    offset: block.readUIntLE(at + 6, 6),
    length: block.readUInt32LE(at + 12),
    checksum: block.readUInt32LE(at + 16),
  };
}

/** A share of the keys. Its newest entries are in memory, and full blocks go to the file. */
export class Partition {
  private readonly file: ScratchFile;
  private readonly block = Buffer.allocUnsafe(BLOCK_BYTES);
  private used = 0;
  private readonly spilledAt: number[] = [];

  constructor(file: ScratchFile) {
    this.file = file;
  }

  add(digest: string, occurrence: Occurrence): void {
    this.block.write(digest, this.used, DIGEST_BYTES, "latin1");
    writeOccurrence(this.block, this.used + DIGEST_BYTES, occurrence);
    this.used += ENTRY_BYTES;
    if (this.used < BLOCK_BYTES) return;
    this.spilledAt.push(this.file.size);
    this.file.append(this.block);
    this.used = 0;
  }

  /** Calls `visit` with each occurrence that loses to another of its key, and with the one that is kept. */
  forEachDuplicate(keep: "first" | "last", visit: (duplicate: Occurrence, kept: Occurrence) => void): void {
    const winners = new Map<string, Occurrence>();
    const spare = Buffer.allocUnsafe(BLOCK_BYTES);
    const blocks = [...this.spilledAt, undefined];
    // Walking backwards makes the last occurrence the first one met.
    for (const offset of keep === "first" ? blocks : blocks.reverse()) {
      const block = offset === undefined ? this.block.subarray(0, this.used) : this.file.read(offset, spare);
      for (let passed = 0; passed < block.length; passed += ENTRY_BYTES) {
        const at = keep === "first" ? passed : block.length - ENTRY_BYTES - passed;
        const digest = block.toString("latin1", at, at + DIGEST_BYTES);
        const occurrence = readOccurrence(block, at + DIGEST_BYTES);
        const kept = winners.get(digest);
        if (kept) visit(occurrence, kept);
        else winners.set(digest, occurrence);
      }
    }
  }
}

/** Keys spread by their hash, so that duplicates meet in one partition and only that one need be in memory. */
export class KeyPartitions {
  private readonly file: ScratchFile;
  private readonly partitions = new Map<number, Partition>();

  constructor(file: ScratchFile) {
    this.file = file;
  }

  add(key: string, occurrence: Occurrence): void {
    const digest = hash("sha256", key, "binary");
    const index = (digest.charCodeAt(DIGEST_BYTES) * 256 + digest.charCodeAt(DIGEST_BYTES + 1)) % PARTITIONS;
    let partition = this.partitions.get(index);
    if (!partition) {
      partition = new Partition(this.file);
      this.partitions.set(index, partition);
    }
    partition.add(digest, occurrence);
  }

  [Symbol.iterator](): Iterator<Partition> {
    return this.partitions.values();
  }
}
