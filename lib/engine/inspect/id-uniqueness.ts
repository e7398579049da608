import { hashPair } from "./distinct.ts";

/** For each field of a key, the hash of its value in each record. */
type Columns = readonly (readonly number[])[];

/** Most keys already repeat within this many records. */
const QUICK_ROWS = 2000;

function hashAt(columns: Columns, row: number): number {
  return columns.reduce((hash, column) => hashPair(hash, column[row] ?? 0), 0);
}

function keyHashes(columns: Columns, rows = Number.POSITIVE_INFINITY): Float64Array {
  return new Float64Array(Math.min(rows, columns[0]?.length ?? 0)).map((_, row) => hashAt(columns, row));
}

export function countDistinct(columns: Columns): number {
  const sorted = keyHashes(columns).sort();
  return sorted.reduce((count, hash, at) => count + Number(hash !== sorted[at - 1]), 0);
}

/** Tests keys for repeats. Two records that one key failed to tell apart often defeat the next, so they go first. */
export class UniquenessCheck {
  private readonly twins: [number, number][] = [];

  isUnique(columns: Columns): boolean {
    if (this.twins.some(([one, other]) => columns.every((column) => column[one] === column[other]))) return false;
    return !this.findTwins(keyHashes(columns, QUICK_ROWS)) && !this.findTwins(keyHashes(columns));
  }

  private findTwins(hashes: Float64Array): boolean {
    const repeated = hashes.toSorted().find((hash, at, sorted) => hash === sorted[at - 1]);
    if (repeated !== undefined) this.twins.push([hashes.indexOf(repeated), hashes.lastIndexOf(repeated)]);
    return repeated !== undefined;
  }
}
