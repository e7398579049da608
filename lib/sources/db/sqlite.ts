import { open } from "node:fs/promises";
import { constants, DatabaseSync, type SQLOutputValue } from "node:sqlite";
import { setImmediate } from "node:timers/promises";
import { describeError, fileError, RootlineError } from "../../base/errors.ts";
import type { SourceContext } from "../source.ts";
import { bytesJson, doubleJson, memberPrefixes, RowBuffer, type Rows } from "./rows.ts";
import type { DbSettings } from "./settings.ts";

/** SQLite would say only "unable to open", whatever the reason. */
async function checkReadable(path: string, shown: string): Promise<void> {
  try {
    const file = await open(path);
    await file.read(Buffer.alloc(1)).finally(() => file.close());
  } catch (error) {
    throw fileError("read", shown, error);
  }
}

/** Even a read-only connection may attach other files, and some pragmas act on the whole process. */
function authorize(action: number, name: string | null): number {
  const isProcessWide = action === constants.SQLITE_PRAGMA && /_(heap_limit|directory)$/i.test(name ?? "");
  return action === constants.SQLITE_ATTACH || isProcessWide ? constants.SQLITE_DENY : constants.SQLITE_OK;
}

function valueJson(value: SQLOutputValue): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "number") return doubleJson(value);
  return value === null || typeof value === "bigint" ? String(value) : bytesJson(value);
}

export async function* read(settings: DbSettings, { reach, signal }: SourceContext): AsyncGenerator<Rows, void, void> {
  const path = await reach.file(settings.connection);
  await checkReadable(path, settings.connection);
  const database = new DatabaseSync(path, { readOnly: true, readBigInts: true, returnArrays: true });
  try {
    database.setAuthorizer(authorize);
    const statement = database.prepare(settings.query);
    const prefixes = memberPrefixes(statement.columns().map(({ name }) => name));
    if (prefixes.length === 0) throw new RootlineError("DB_QUERY_WRITES", "The query gives no rows. Use a SELECT.");
    const buffer = new RowBuffer();
    for (const row of statement.iterate() as unknown as Iterable<SQLOutputValue[]>) {
      let text = "{";
      for (let column = 0; column < row.length; column++) text += prefixes[column] + valueJson(row[column] ?? null);
      buffer.add(`${text}}`);
      if (!buffer.isFull) continue;
      yield { texts: buffer.take(), inCursorOrder: false };
      await setImmediate(undefined, { signal });
    }
    if (!buffer.isEmpty) yield { texts: buffer.take(), inCursorOrder: false };
  } catch (error) {
    if (signal.aborted || error instanceof RootlineError) throw error;
    throw new RootlineError("DB_QUERY_FAILED", `The query on ${settings.connection} failed: ${describeError(error)}.`);
  } finally {
    database.close();
  }
}
