import { Readable } from "node:stream";
import { expect, onTestFinished, test, vi } from "vitest";
import { backUp } from "../../db/backup/back-up.ts";
import { restore } from "../../db/backup/restore.ts";
import { migrate } from "../../db/migrate.ts";
import { useNewHome } from "../support/home.ts";
import { createDatabase, createEmptyDatabase } from "../support/postgres.ts";

const laterMigrations = vi.hoisted(() => []);

vi.mock("drizzle-orm/migrator", async (original) => {
  const { readMigrationFiles } = await original();
  return { readMigrationFiles: (config) => [...readMigrationFiles(config), ...laterMigrations] };
});

test("a later version upgrades both a store and its backup to the same result", async () => {
  useNewHome();
  const [old, restored] = [await createDatabase(), await createEmptyDatabase()];
  for (const { drop } of [old, restored]) onTestFinished(drop);
  await old.sql`insert into companies (slug, name) values ('acme', 'Acme')`;
  const chunks = [];
  await backUp(old.sql, { write: async (bytes) => void chunks.push(bytes), warn: expect.unreachable });

  laterMigrations.push({
    sql: ["alter table companies rename name to title", "update companies set title = upper(title)"],
  });
  await migrate(old.sql);
  await restore(restored.sql, Readable.from(chunks), expect.unreachable);
  for (const { sql } of [old, restored]) expect(await sql`select title from companies`).toEqual([{ title: "ACME" }]);
});
