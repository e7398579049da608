import { open, rm } from "node:fs/promises";
import { DatabaseSync } from "node:sqlite";
import { fileError } from "../../base/errors.ts";
import { scratchPath } from "../../base/scratch-file.ts";
import type { Alterations } from "./alterations.ts";
import type { ColumnType } from "./cell.ts";
import { type Table, tableWriter } from "./table.ts";
import { typedValue } from "./typed-value.ts";

const TYPES: Record<ColumnType, string> = { boolean: "BOOLEAN", integer: "INTEGER", double: "REAL", text: "TEXT" };

/** The column limit is that of SQLite's default build, which must be able to open the file. */
const RULES = { label: "SQLite", maxColumns: 2000, ignoresCase: true };

async function fill(path: string, { columns, groups }: Table, alterations: Alterations): Promise<void> {
  using database = new DatabaseSync(path);
  // With no name, a killed process leaves nothing. The journal then must be in memory, where new pages take no room.
  await rm(path);
  const definitions = columns.map(({ name, type }) => `"${name.replaceAll('"', '""')}" ${TYPES[type]}`);
  database.exec(`PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF; BEGIN; CREATE TABLE records (${definitions})`);
  const insert = database.prepare(`INSERT INTO records VALUES (${columns.map(() => "?")})`);
  for await (const rows of groups) {
    for (const row of rows) {
      const values = columns.map((column) => typedValue(row, column, alterations));
      insert.run(...values.map((value) => (typeof value === "boolean" ? BigInt(value) : value)));
    }
  }
  database.exec("COMMIT");
}

export const writeSqlite = tableWriter(RULES, async function* write(table, { scratchFolder, alterations, signal }) {
  const path = scratchPath(scratchFolder);
  try {
    await using file = await open(path, "wx+", 0o600);
    await fill(path, table, alterations).catch((error: unknown) => {
      throw signal?.aborted ? error : fileError("write", `a scratch file in ${scratchFolder}`, error);
    });
    yield* file.createReadStream({ autoClose: false, start: 0 });
  } finally {
    await rm(path, { force: true });
  }
});
