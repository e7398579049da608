import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { tableFromIPC } from "apache-arrow";
import avro from "avsc";
import { parse } from "csv-parse/sync";
import { parquetMetadata, parquetRead } from "hyparquet";
import readWorkbook from "read-excel-file/node";
import { writeRows } from "../../lib/formats/write/index.ts";
import { folderWith } from "../support/folder.ts";

export async function* batchesOf(texts, size = 1000) {
  for (let at = 0; at < texts.length; at += size) yield texts.slice(at, at + size);
}

/** Writes records, given as JSON text or as values. */
export async function written(records, format, scratchFolder = folderWith()) {
  const texts = records.map((record) => (typeof record === "string" ? record : JSON.stringify(record)));
  const warnings = [];
  const warn = (issue) => warnings.push(issue);
  const bytes = await buffer(writeRows(batchesOf(texts), format, { scratchFolder, warn }));
  return { bytes, warnings, codes: warnings.map(({ code }) => code) };
}

const bigLong = avro.types.LongType.__with({
  fromBuffer: (bytes) => bytes.readBigInt64LE(),
  toBuffer: () => Buffer.alloc(8),
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value) => typeof value === "bigint",
  compare: () => 0,
});

async function readAvro(bytes) {
  let names = [];
  const parseHook = (schema) => {
    names = schema.fields.map(({ name }) => name);
    return avro.Type.forSchema(schema, { registry: { long: bigLong } });
  };
  const records = await Readable.from([bytes]).pipe(new avro.streams.BlockDecoder({ parseHook })).toArray();
  return [names, ...records.map((record) => names.map((name) => record[name]))];
}

async function readParquet(bytes) {
  const file = new Uint8Array(bytes).buffer;
  let rows = [];
  await parquetRead({ file, onComplete: (all) => (rows = all) });
  const columns = parquetMetadata(file).schema.slice(1);
  return [columns.map(({ name }) => name), ...rows];
}

function readArrow(bytes) {
  const table = tableFromIPC(new Uint8Array(bytes));
  const columns = table.schema.fields.map((_, index) => [...table.getChildAt(index)]);
  const rows = Array.from({ length: table.numRows }, (_, row) => columns.map((column) => column[row]));
  return [table.schema.names, ...rows];
}

function readSqlite(bytes) {
  const path = join(folderWith(), "out.sqlite");
  writeFileSync(path, bytes);
  const database = new DatabaseSync(path, { readOnly: true, readBigInts: true, returnArrays: true });
  const query = database.prepare("SELECT * FROM records");
  const table = [query.columns().map(({ name }) => name), ...query.all()];
  database.close();
  return table;
}

async function readSheets(bytes) {
  const sheets = await readWorkbook(bytes, { trim: false, parseNumber: (text) => ({ number: text }) });
  return sheets.map(({ data }) => data);
}

/** For each table format, a reader by another author. It gives the header, then the rows. */
export const TABLE_READERS = {
  csv: (bytes) => parse(bytes, { bom: true }),
  tsv: (bytes) => parse(bytes, { bom: true, delimiter: "\t" }),
  xlsx: async (bytes) => (await readSheets(bytes))[0],
  parquet: readParquet,
  avro: readAvro,
  arrow: readArrow,
  sqlite: readSqlite,
};

export async function tableOf(records, format) {
  return TABLE_READERS[format]((await written(records, format)).bytes);
}

/** A cell as text, whatever type its format gave it. */
export function shown(cell) {
  return String(cell?.number ?? cell ?? "");
}
