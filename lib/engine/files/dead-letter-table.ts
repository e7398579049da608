import { mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { fileError, RootlineError } from "../../base/errors.ts";
import {
  type DeadLetterFields,
  EnvelopeWriter,
  type Lineage,
  type Origin,
  payloadJson,
  reasonCodes,
} from "../../record/envelope.ts";
import type { DeadLetterPlace, DeadLetterSink } from "./dead-letter-sink.ts";

/** How long to wait for another program that has the database locked. */
export const LOCK_WAIT_MS = 10_000;

const COLUMNS = {
  created_at_unix_ms: "INTEGER NOT NULL",
  source: "TEXT NOT NULL",
  interface_name: "TEXT NOT NULL",
  interface_version: "TEXT NOT NULL",
  payload_json: "TEXT NOT NULL",
  metadata_json: "TEXT NOT NULL",
  reason_codes_json: "TEXT NOT NULL",
  lineage_json: "TEXT",
  errors_json: "TEXT NOT NULL",
};
const NAMES = Object.keys(COLUMNS);

/** The columns that tables from early versions of ROOTSYS lack. */
const LATER_COLUMNS = { reason_codes_json: "TEXT NOT NULL DEFAULT '[]'", lineage_json: "TEXT" };

export function quotedTable(name: string): string {
  if (/^[A-Za-z_][A-Za-z0-9_]*$/.test(name)) return `"${name}"`;
  const message = `"${name}" cannot be a table name. Use letters, digits and underscores, and no digit first.`;
  throw new RootlineError("DLQ_TABLE_INVALID", message, { kind: "invalid" });
}

/**
 * Dead letters as rows, appended in one transaction for each `publish`. Until then they wait in a temporary database,
 * so that the real one is locked only briefly and can be replayed from meanwhile.
 */
export class DeadLetterTable implements DeadLetterSink {
  private readonly place: DeadLetterPlace;
  private readonly table: string;
  private readonly lineage: Lineage;
  private waiting: DatabaseSync | undefined;

  constructor(place: DeadLetterPlace, lineage: Lineage) {
    this.place = place;
    this.table = quotedTable(place.table);
    this.lineage = lineage;
  }

  async write(origin: Origin, letters: readonly DeadLetterFields[]): Promise<void> {
    const envelopes = new EnvelopeWriter(origin);
    const now = Date.now();
    try {
      if (!this.waiting) {
        this.waiting = new DatabaseSync("", { timeout: LOCK_WAIT_MS });
        this.waiting.exec(`CREATE TABLE waiting (${NAMES})`);
      }
      const insert = this.waiting.prepare(`INSERT INTO waiting VALUES (${NAMES.map(() => "?")})`);
      this.waiting.exec("BEGIN");
      for (const { payload, position, errors } of letters) {
        insert.run(
          now,
          origin.source,
          origin.interface.name,
          origin.interface.version,
          payloadJson(payload),
          envelopes.metadata(position),
          JSON.stringify(reasonCodes(errors)),
          envelopes.lineage(this.lineage, now),
          JSON.stringify(errors),
        );
      }
      this.waiting.exec("COMMIT");
    } catch (error) {
      throw fileError("write", this.place.path, error);
    }
  }

  async publish(): Promise<void> {
    if (!this.waiting) return;
    using database = this.waiting;
    this.waiting = undefined;
    try {
      mkdirSync(dirname(this.place.path), { recursive: true });
      database.prepare("ATTACH ? AS kept").run(resolve(this.place.path));
      database.exec("BEGIN IMMEDIATE");
      this.prepareTable(database);
      database.exec(`INSERT INTO kept.${this.table} (${NAMES}) SELECT * FROM main.waiting ORDER BY rowid; COMMIT`);
    } catch (error) {
      throw fileError("write", this.place.path, error);
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.waiting?.close();
  }

  private prepareTable(database: DatabaseSync): void {
    const columns = Object.entries(COLUMNS).map((column) => column.join(" "));
    database.exec(
      `CREATE TABLE IF NOT EXISTS kept.${this.table} (id INTEGER PRIMARY KEY AUTOINCREMENT, ${columns.join(", ")})`,
    );
    const present = database.prepare(`PRAGMA kept.table_info(${this.table})`).all();
    for (const [name, type] of Object.entries(LATER_COLUMNS)) {
      if (present.some((column) => column.name === name)) continue;
      database.exec(`ALTER TABLE kept.${this.table} ADD COLUMN ${name} ${type}`);
    }
  }
}
