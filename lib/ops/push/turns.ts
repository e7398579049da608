import { RootlineError } from "../../base/errors.ts";
import { REQUEST_LIMITS } from "../../base/request-limits.ts";

/** Each holds a database connection, and its records in memory. */
const MOST_AT_ONCE = 4;
const MOST_WAITING_PER_PIPELINE = 64;
const MOST_HELD_BYTES = 4 * REQUEST_LIMITS.push;
/** One company's slow senders must leave room for the others. */
const MOST_HELD_BYTES_PER_COMPANY = MOST_HELD_BYTES / 2;

export function overloaded(): RootlineError {
  const message = "Too much is being written just now, and nothing of this push was stored. Send it again shortly.";
  return new RootlineError("OVERLOADED", message, { kind: "busy" });
}

interface Waiter {
  pipelineId: number;
  start(): void;
}

/** Lets one push at a time into each pipeline, in the order of arrival, and only a few into the store. */
export class Turns {
  private readonly busy = new Set<number>();
  private readonly waiting = new Set<Waiter>();

  /** Waits for the turn, which lasts until it is disposed of. */
  async take(pipelineId: number, patience: AbortSignal): Promise<Disposable> {
    const ahead = [...this.waiting].filter((waiter) => waiter.pipelineId === pipelineId).length;
    if (ahead >= MOST_WAITING_PER_PIPELINE) throw overloaded();
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    const waiter = { pipelineId, start: resolve };
    patience.addEventListener("abort", () => this.waiting.delete(waiter) && reject(patience.reason));
    this.waiting.add(waiter);
    this.advance();
    await promise;
    return {
      [Symbol.dispose]: () => {
        this.busy.delete(pipelineId);
        this.advance();
      },
    };
  }

  private advance(): void {
    for (const waiter of this.waiting) {
      if (this.busy.size === MOST_AT_ONCE) return;
      if (this.busy.has(waiter.pipelineId)) continue;
      this.waiting.delete(waiter);
      this.busy.add(waiter.pipelineId);
      waiter.start();
    }
  }
}

/** Bounds the memory that the bodies of all pushes take, from their first byte to their reply. */
export class HeldBodies {
  private readonly byCompany = new Map<number, number>();
  private total = 0;

  async receive(companyId: number, body: AsyncIterable<Uint8Array>): Promise<Disposable & { bytes: Buffer }> {
    const pieces: Uint8Array[] = [];
    let size = 0;
    const release = (): void => void this.add(companyId, -size);
    try {
      for await (const piece of body) {
        size += piece.length;
        if (!this.add(companyId, piece.length)) throw overloaded();
        pieces.push(piece);
      }
    } catch (error) {
      release();
      throw error;
    }
    return { bytes: Buffer.concat(pieces.splice(0)), [Symbol.dispose]: release };
  }

  /** False when that is over a limit. */
  private add(companyId: number, bytes: number): boolean {
    const held = (this.byCompany.get(companyId) ?? 0) + bytes;
    this.byCompany.set(companyId, held);
    this.total += bytes;
    return held <= MOST_HELD_BYTES_PER_COMPANY && this.total <= MOST_HELD_BYTES;
  }
}
