import { stat } from "node:fs/promises";
import { DatabaseSync } from "node:sqlite";
import { setImmediate } from "node:timers/promises";
import { fileError, RootlineError } from "../../base/errors.ts";
import { suggest } from "../../interface/validate.ts";
import { replayItem } from "../../record/item.ts";
import { BATCH_BYTES, BATCH_ITEMS, type Batch, type Source } from "../../sources/source.ts";
import type { DeadLetterPlace } from "./dead-letter-sink.ts";
import { LOCK_WAIT_MS, quotedTable } from "./dead-letter-table.ts";
import { type EnvelopeLine, envelopeLines } from "./envelope-lines.ts";
import { isSqliteFile } from "./guard.ts";
import { readDeadLetter } from "./read-envelope.ts";

async function* fileEntries(path: string, signal: AbortSignal): AsyncGenerator<EnvelopeLine> {
  if (await isSqliteFile(path)) {
    const message = `${path} is a SQLite database. Add --replay-dlq-source sqlite.`;
    throw new RootlineError("REPLAY_UNREADABLE", message, { kind: "invalid" });
  }
  for await (const lines of envelopeLines(path, signal)) yield* lines;
}

function assertHasTable(database: DatabaseSync, { path, table }: DeadLetterPlace): void {
  if (database.prepare(`PRAGMA table_info(${quotedTable(table)})`).get()) return;
  const rows = database
    .prepare("SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT GLOB 'sqlite_*'")
    .all();
  const advice = suggest(
    table,
    rows.map(({ name }) => String(name)),
  );
  const message = `${path} has no table ${table}. Name one with --replay-dlq-table.${advice}`;
  throw new RootlineError("REPLAY_UNREADABLE", message, { kind: "invalid" });
}

/** The rows that the table holds at the start, each as a line of a dead-letter file. No lock is held between rows. */
async function* tableEntries(place: DeadLetterPlace): AsyncGenerator<EnvelopeLine> {
  const table = quotedTable(place.table);
  try {
    await stat(place.path);
    using database = new DatabaseSync(place.path, { readOnly: true, readBigInts: true, timeout: LOCK_WAIT_MS });
    assertHasTable(database, place);
    const { first = null, last = null } =
      database.prepare(`SELECT min(id) - 1 AS first, max(id) AS last FROM ${table}`).get() ?? {};
    const next = database.prepare(`
      SELECT id, source, interface_name, interface_version, CAST(payload_json AS TEXT) AS payload,
        CAST(metadata_json AS TEXT) AS metadata, CAST(errors_json AS TEXT) AS errors
      FROM ${table} WHERE id > ? AND id <= ? ORDER BY id LIMIT 1`);
    for (let row = next.get(first, last); row; row = next.get(row.id ?? null, last)) {
      const head = { source: row.source, interface: { name: row.interface_name, version: row.interface_version } };
      yield {
        text: `{"payload":${row.payload},"metadata":${row.metadata},"errors":${row.errors},${JSON.stringify(head).slice(1)}`,
        place: `${place.path}, table ${place.table}, id ${row.id}`,
      };
    }
  } catch (error) {
    throw fileError("read", place.path, error);
  }
}

/** Dead letters as a source. Each keeps its payload, metadata and position. */
export async function* replaySource(place: DeadLetterPlace, signal: AbortSignal): Source {
  let batch: Batch | undefined;
  let sharedMetadata = "";
  let size = 0;
  for await (const entry of place.kind === "file" ? fileEntries(place.path, signal) : tableEntries(place)) {
    const { payload, metadata, position, errors } = readDeadLetter(entry.text, entry.place);
    const ownMetadata = JSON.stringify(metadata);
    if (!batch || ownMetadata !== sharedMetadata || batch.items.length >= BATCH_ITEMS || size >= BATCH_BYTES) {
      if (batch) yield batch;
      // SQLite never waits, so without a turn of the event loop Ctrl-C might go unheard.
      await setImmediate();
      batch = { metadata, items: [] };
      sharedMetadata = ownMetadata;
      size = 0;
    }
    batch.items.push(replayItem(payload, errors, position));
    size += entry.text.length;
  }
  if (batch) yield batch;
  return { whole: false };
}
