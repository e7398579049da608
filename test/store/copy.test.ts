import { hash } from "node:crypto";
import { expect, test } from "vitest";
import { binaryPayload, jsonPayload, textPayload } from "../../lib/record/payload.ts";
import { copyIn } from "../../lib/store/copy.ts";
import { CopyCells } from "../../lib/store/copy-cells.ts";
import { Content } from "../../lib/store/records/content.ts";
import { useSession } from "../support/store.ts";

const session = useSession();

function copyRows(rows, addRow) {
  return session.store.sql.begin(async (sql) => {
    await sql`create temporary table cells (n integer primary key, big bigint, id uuid, words text) on commit drop`;
    await copyIn(sql`copy cells from stdin binary`, rows, addRow);
    return [...(await sql`select n, big, replace(id::text, '-', ''), words from cells order by n`.values())];
  });
}

const addRow = (cells, [n, big, id, words]) => cells.startRow(4).integer(n).bigint(big).uuid(id).text(words);
const many = Array.from({ length: 20_000 }, (_, n) => [n, n, undefined, "x".repeat(200)]);

test("every kind of cell arrives as it was, at its limits and in pieces", async () => {
  const rows = [
    [-(2 ** 31), 0, "0123456789abcdef0123456789abcdef", ""],
    [0, 2 ** 31, undefined, "\\N\t\r\n\\."],
    [1, 2 ** 32, undefined, "é😀\uffff".repeat(50_000)],
    [2, Number.MAX_SAFE_INTEGER, undefined, "€".repeat(65_536)],
    [2 ** 31 - 1, undefined, undefined, undefined],
  ];
  expect(await copyRows(rows, addRow)).toEqual(rows.map((row) => row.map((cell) => cell ?? null)));
});

test("a row that Postgres refuses, early or last, fails the copy with Postgres's reason", async () => {
  await expect(copyRows([many[0], ...many], addRow)).rejects.toMatchObject({ code: "23505" });
  await expect(copyRows([...many, many[0]], addRow)).rejects.toMatchObject({ code: "23505" });
});

test("a row that cannot be made ends the copy, and the connection serves again", async () => {
  await expect(copyRows([...many, [2 ** 31]], addRow)).rejects.toMatchObject({ code: "ERR_OUT_OF_RANGE" });
  expect(await copyRows([[1, 1, undefined, "a"]], addRow)).toHaveLength(1);
});

const contentOf = (payload, cells, recordId = "a") =>
  new Content({ recordId, payload, warnings: [] }, undefined, cells);

test.each([
  [jsonPayload('{"a":"é"}'), '{"a":"é"}'],
  [textPayload("é\n"), 'Text"é\\n"'],
  [binaryPayload(Buffer.from([0, 255])), 'Binary{"encoding":"base64","data":"AP8="}'],
])("a content gives its payload back, and the hash that stores hold for it: %j", (payload, hashed) => {
  const content = contentOf(payload);
  expect([content.payload, content.hash]).toEqual([payload, hash("sha256", hashed).slice(0, 32)]);
});

test("a fingerprint goes by the contents and their order, not by where they lie", () => {
  const cells = new CopyCells();
  const [one, two, three] = ["1", "2", "3"].map((text) => contentOf(jsonPayload(text), cells));
  const apart = contentOf(jsonPayload("2"));
  const renamed = contentOf(jsonPayload("2"), undefined, "b");
  expect(Content.fingerprint([one, apart, three])).toBe(Content.fingerprint([one, two, three]));
  const others = [
    [one, two, three],
    [one, three],
    [two, one, three],
    [one, renamed, three],
    [one, two],
  ];
  expect(new Set(others.map(Content.fingerprint)).size).toBe(others.length);
});
