import { describe, expect, test } from "vitest";
import { hasMariadb } from "../../support/mariadb.ts";
import { readSource } from "../../support/source.ts";
import { documentFor, postgresWith, sqliteWith, useMariadb } from "./support.ts";

const DATABASES = [
  { name: "SQLite", create: sqliteWith, timestamp: "datetime", quote: '"' },
  { name: "Postgres", create: postgresWith, timestamp: "timestamptz", quote: '"' },
  { name: "MariaDB", create: useMariadb(), timestamp: "timestamp(6) null", quote: "`", skip: !hasMariadb },
];

for (const { name, create, timestamp, quote, skip } of DATABASES) {
  /** A table of ids and cursors. Each `read` inserts more rows, and goes on from the last read's checkpoint. */
  async function tableOf(type, { query = "select * from t", ...incremental } = {}) {
    const { db, run } = await create(`create table t (id int, at ${type})`);
    const document = documentFor({ ...db, query }, { incremental: { path: "/at", ...incremental } });
    let checkpoint = null;
    return async function read(rows) {
      await run(`insert into t values ${rows}`);
      const result = await readSource(document, { checkpoint });
      checkpoint = result.checkpoint;
      const filtered = result.batches.reduce((total, batch) => total + (batch.filtered ?? 0), 0);
      return { ...result, filtered, ids: result.texts.map((text) => JSON.parse(text).id).sort() };
    };
  }

  describe.skipIf(skip)(name, () => {
    test("filters in SQL by every digit, and reads ties and nulls again", async () => {
      const read = await tableOf("bigint");
      const first = await read("(1, 9007199254740993), (2, 9007199254740992), (3, null)");
      expect(first).toMatchObject({ ids: [1, 2, 3], whole: true, checkpoint: { cursor: "9007199254740993" } });
      expect(first.batches[0].checkpoint.cursor).toBe("9007199254740993");
      const second = await read("(4, 9007199254740993), (5, 9007199254740994)");
      expect(second).toMatchObject({ ids: [1, 3, 4, 5], filtered: 0, whole: false });
    });

    test("finds a late commit within the lookback, to the fraction of a second", async () => {
      const read = await tableOf(timestamp, { lookback: "10m" });
      await read("(1, '2024-01-01 00:05:00.123456')");
      const second = await read("(2, '2023-12-31 23:55:00.123456'), (3, '2023-12-31 23:55:00.120000')");
      expect(second).toMatchObject({ ids: [1, 2], filtered: 0 });
    });

    test("does not trust the text order of timestamps with offsets", async () => {
      const read = await tableOf("varchar(40)");
      const first = await read("(1, '2024-01-02T08:00:00+09:00'), (2, '2024-01-01T23:30:00Z'), (3, '2020-01-01')");
      expect(first.batches[0].checkpoint.cursor).toBeUndefined();
      expect(first.checkpoint.cursor).toBe("2024-01-01T23:30:00Z");
      expect((await read("(4, '2024-01-01T12:00:00-12:00'), (5, '')")).ids).toEqual([2, 4, 5]);
    });

    test("does not trust the text order of numbers", async () => {
      const read = await tableOf("varchar(40)");
      await read("(1, '99'), (2, '7')");
      expect(await read("(3, '100')")).toMatchObject({ ids: [1, 3], filtered: 1, checkpoint: { cursor: "100" } });
    });

    test("wraps a query with its own WITH, an odd name, a repeated column and a last comment", async () => {
      const query = `with q as (select * from t) select id, id, at as ${quote}a'; --/?$1${quote} from q where ';--' <> ''; -- all`;
      const read = await tableOf("decimal(9, 2)", { query, path: "/a'; --~1?$1" });
      await read("(1, 1.25), (2, 1.24)");
      const { ids, texts } = await read("(3, 1.26)");
      expect([ids, Object.keys(JSON.parse(texts[0]))]).toEqual([
        [1, 3],
        ["id", "id_2", "a'; --/?$1"],
      ]);
    });

    test("names the nearest column when the path has none", async () => {
      const read = await tableOf("int", { path: "/At" });
      await expect(read("(1, 1)")).rejects.toThrow('no column "At" for /incremental/path. Did you mean "at"?');
    });

    if (name === "MariaDB") {
      test("reads a zero date each time", async () => {
        const read = await tableOf("datetime");
        await read("(1, '2024-01-01'), (2, '2023-01-01')");
        expect((await read("(3, '0000-00-00')")).ids).toEqual([1, 3]);
      });
    }

    if (name === "Postgres") {
      test("follows a field inside JSON, and does not stop at infinity", async () => {
        const inJson = await tableOf("jsonb", { path: "/at/n" });
        await inJson(`(1, '{"n": 10}'), (2, '{"n": 9}')`);
        expect((await inJson(`(3, '{"n": 11}')`)).ids).toEqual([1, 3]);
        const dated = await tableOf("date");
        expect((await dated("(1, '2024-01-01'), (2, 'infinity')")).checkpoint.cursor).toBe("2024-01-01");
      });
    }
  });
}
