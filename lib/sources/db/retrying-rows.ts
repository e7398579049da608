import { crc32 } from "node:zlib";
import { RootlineError } from "../../base/errors.ts";
import { resiliently } from "../resilience.ts";
import type { SourceContext } from "../source.ts";
import type { Engine, Rows } from "./rows.ts";
import type { DbSettings } from "./settings.ts";

/** How many rows there were, and a sum of their checksums, which does not depend on their order. */
interface Tally {
  count: number;
  sum: number;
}

function withRows({ count, sum }: Tally, texts: readonly string[]): Tally {
  return { count: count + texts.length, sum: texts.reduce((total, text) => (total + crc32(text)) % 2 ** 48, sum) };
}

function changedError({ count }: Tally): RootlineError {
  const message = `The read broke off after ${count.toLocaleString("en")} rows, and the query then gave other rows or another order, so it cannot go on. Run it again. An ORDER BY on a unique column lets a retry go on.`;
  return new RootlineError("DB_RESULT_CHANGED", message);
}

/** The rows after those that were given already, once it is sure that the skipped ones are the same. */
async function* after(given: Tally, attempt: AsyncIterable<Rows>): AsyncGenerator<Rows, void, void> {
  let skipped: Tally = { count: 0, sum: 0 };
  for await (const rows of attempt) {
    const toSkip = given.count - skipped.count;
    skipped = withRows(skipped, rows.texts.slice(0, toSkip));
    if (skipped.count === given.count && skipped.sum !== given.sum) throw changedError(given);
    if (toSkip < rows.texts.length) yield { ...rows, texts: rows.texts.slice(toSkip) };
  }
  if (skipped.count < given.count) throw changedError(given);
}

/** A query's rows under the retry policy and the breaker. A retry runs it again, and gives no row twice. */
export async function* retryingRows(
  engine: Engine,
  settings: DbSettings,
  context: SourceContext,
): AsyncGenerator<Rows, void, void> {
  let given: Tally = { count: 0, sum: 0 };
  let attempt: AsyncGenerator<Rows, void, void> | undefined;

  async function nextRows(): Promise<IteratorResult<Rows, void>> {
    attempt ??= after(given, engine.read(settings, context));
    try {
      return await attempt.next();
    } catch (error) {
      attempt = undefined;
      throw error;
    }
  }

  try {
    for (;;) {
      const next = await resiliently(settings, context, nextRows);
      if (next.done) return;
      given = withRows(given, next.value.texts);
      yield next.value;
    }
  } finally {
    await attempt?.return();
  }
}
