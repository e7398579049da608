interface Peeked<Piece> {
  head: Piece[];
  /** Nothing follows the head. */
  ended: boolean;
  /** The whole stream again, head included. */
  all: AsyncIterable<Piece>;
}

/** Reads at least `size` bytes or characters ahead, if there are that many, without using them up. */
export async function peek<Piece extends Buffer | string>(
  stream: AsyncIterable<Piece>,
  size: number,
): Promise<Peeked<Piece>> {
  const iterator = stream[Symbol.asyncIterator]();
  const head: Piece[] = [];
  let ended = false;
  for (let length = 0; length < size && !ended; ) {
    const next = await iterator.next();
    if (next.done) ended = true;
    else length += head[head.push(next.value) - 1]?.length ?? 0;
  }
  async function* all(): AsyncGenerator<Piece> {
    try {
      yield* head;
      if (!ended) yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head, ended, all: all() };
}
