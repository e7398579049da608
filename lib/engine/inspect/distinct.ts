const TWO_TO_32 = 2 ** 32;
const HASHES = 2 ** 53;

function scramble(bits: number): number {
  const mixed = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  const twice = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

function joinHalves(high: number, low: number): number {
  return (scramble(high + scramble(low)) >>> 11) * TWO_TO_32 + scramble(low);
}

/** A quick, evenly spread hash of 53 bits. It is not for secrets. */
export function hashText(text: string): number {
  let high = 0x811c9dc5;
  let low = text.length;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    high = Math.imul(high ^ code, 0x01000193);
    low = Math.imul(low ^ (low >>> 15) ^ code, 0x9e3779b1);
  }
  return joinHalves(high, low);
}

/** The hash of two hashes, in this order. */
export function hashPair(left: number, right: number): number {
  return joinHalves(scramble(left / TWO_TO_32) ^ (right / TWO_TO_32), scramble(left) ^ right);
}

/** Counts different hashes in bounded memory, by keeping only those in a share of the range that halves as it fills. */
export class DistinctCounter {
  private readonly kept = new Set<number>();
  private readonly exactUpTo: number;
  private share = 1;

  constructor(exactUpTo: number) {
    this.exactUpTo = exactUpTo;
  }

  add(hash: number): void {
    if (hash >= this.share * HASHES) return;
    this.kept.add(hash);
    if (this.kept.size <= this.exactUpTo) return;
    this.share /= 2;
    for (const old of this.kept) if (old >= this.share * HASHES) this.kept.delete(old);
  }

  get count(): number {
    return this.kept.size / this.share;
  }

  get isExact(): boolean {
    return this.share === 1;
  }
}
