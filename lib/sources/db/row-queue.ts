import type { Link } from "../../clients/database/link.ts";
import { RowBuffer } from "./rows.ts";

interface Tap {
  pause(): void;
  resume(): void;
}

/** Turns the rows that a client pushes into batches to pull. A full batch pauses the connection until it is taken. */
export class RowQueue {
  private readonly buffer = new RowBuffer();
  private readonly ready: string[][] = [];
  private readonly tap: Tap;
  private ending: { error?: unknown } | undefined;
  private wake = (): void => {};

  constructor(tap: Tap) {
    this.tap = tap;
  }

  /** Whether the server has finished with the query, well or badly. */
  get hasEnded(): boolean {
    return this.ending !== undefined;
  }

  add(text: string): void {
    this.buffer.add(text);
    if (!this.buffer.isFull) return;
    this.ready.push(this.buffer.take());
    this.tap.pause();
    this.wake();
  }

  end(error?: unknown): void {
    if (this.ending) return;
    if (error === undefined && !this.buffer.isEmpty) this.ready.push(this.buffer.take());
    this.ending = { error };
    this.wake();
  }

  async *batches(link: Link): AsyncGenerator<string[], void, void> {
    for (;;) {
      const texts = this.ready.shift();
      if (texts) yield texts;
      else if (this.ending?.error !== undefined) throw this.ending.error;
      else if (this.ending) return;
      else await link.wait(this.more());
    }
  }

  private more(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
      this.tap.resume();
    });
  }
}
