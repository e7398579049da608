import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";

const PRODUCTS = ["Spur gear 24T", "Spur gear 40T", "Helical gear 32T", "Pinion shaft", "Ring gear"];
const RESULTS = ["pass", "pass", "pass", "rework", "scrap"];

export type Row = Record<string, string | number | null>;

/** A record of about 245 bytes. One in a hundred lacks `line`, which the contract requires. */
export function record(index: number): Row {
  const noise = Math.imul(index + 1, 2654435761) >>> 0;
  return {
    defect_id: `D-${String(index).padStart(8, "0")}`,
    lot_id: `LOT-${String(Math.floor(index / 40)).padStart(6, "0")}`,
    serial: 4_000_000_000 + index,
    line: index % 100 === 99 ? null : `Line ${1 + (noise % 6)}`,
    product: PRODUCTS[noise % 5] ?? "",
    result: RESULTS[(noise >>> 3) % 5] ?? "",
    measured_mm: (20_000 + (noise % 9000)) / 1000,
    qty: 1 + (noise % 500),
    found_at: new Date(Date.UTC(2026, 0, 1) + index * 7000).toISOString(),
    note: `checked with gauge ${noise.toString(36)} at station ${noise % 40}`,
  };
}

export const ID_PATHS = { "two-part": ["/defect_id", "/lot_id"], integer: ["/serial"], hash: [] };

export function interfaceFor(name: string, driver: object, idPaths: string[] = ID_PATHS["two-part"]): object {
  return { name, version: "v1", driver, payload_format: "json", record_id_paths: idPaths, required_paths: ["/line"] };
}

function* chunks(count: number, line: (index: number) => string): Generator<string> {
  for (let start = 0; start < count; start += 2000) {
    yield Array.from({ length: Math.min(2000, count - start) }, (_, offset) => `${line(start + offset)}\n`).join("");
  }
}

export async function writeJsonl(path: string, count: number, make: (index: number) => Row = record): Promise<string> {
  await pipeline(
    chunks(count, (index) => JSON.stringify(make(index))),
    createWriteStream(path),
  );
  return path;
}

export async function writeCsv(path: string, count: number): Promise<string> {
  const line = (index: number): string =>
    (index === 0 ? Object.keys(record(0)) : Object.values(record(index - 1))).join(",");
  await pipeline(chunks(count + 1, line), createWriteStream(path));
  return path;
}
