import { readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32, deflateRawSync } from "node:zlib";
import { pack } from "tar-stream";
import { expect } from "vitest";
import { readItems } from "../../../lib/formats/read/index.ts";

/** Small files of invented values, each written by the program that its name starts with. */
export function fixturePath(name) {
  return join(import.meta.dirname, "../../fixtures/read", name);
}

export function fixture(name) {
  return readFileSync(fixturePath(name));
}

/** The bytes in pieces of these sizes, repeated. */
function* inPieces(bytes, sizes) {
  for (let at = 0, index = 0; at < bytes.length; index++) {
    const size = sizes[index % sizes.length];
    yield bytes.subarray(at, at + size);
    at += size;
  }
}

/** Reads content to its end. `texts` are the good records, and `rejected` the items with errors. */
export async function read(content, { name, contentType, path, strictLines, sizes = [Infinity], ...options } = {}) {
  const isWhole = typeof content === "string" || content instanceof Uint8Array;
  const bytes = isWhole ? inPieces(Buffer.from(content), sizes) : content;
  const warnings = [];
  const input = { bytes, name, contentType, path, strictLines };
  const chunks = await Array.fromAsync(readItems(input, options, (issue) => warnings.push(issue)));
  const items = chunks.flatMap((chunk) => chunk.items);
  const texts = items.filter((item) => !item.errors).map((item) => item.payload.text);
  return {
    ...chunks.at(-1),
    chunks,
    items,
    texts,
    warnings,
    codes: warnings.map(({ code }) => code),
    rejected: items.filter((item) => item.errors),
  };
}

export async function records(content, options) {
  return (await read(content, options)).texts.map((text) => JSON.parse(text));
}

export function failure(code, words) {
  return { name: "RootlineError", code, message: expect.stringMatching(words) };
}

export function zip(files) {
  const parts = [];
  const directory = [];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(bytes);
    const facts = Buffer.alloc(26);
    facts.writeUInt16LE(20, 0);
    facts.writeUInt16LE(8, 4);
    facts.writeUInt32LE(crc32(bytes), 10);
    facts.writeUInt32LE(packed.length, 14);
    facts.writeUInt32LE(bytes.length, 18);
    facts.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);
    parts.push(Buffer.from("PK\x03\x04"), facts, name, packed);
    directory.push(Buffer.concat([Buffer.from("PK\x01\x02\x14\0"), facts, place, name]));
    offset += 30 + name.length + packed.length;
  }
  const end = Buffer.alloc(22);
  end.write("PK\x05\x06");
  end.writeUInt16LE(directory.length, 8);
  end.writeUInt16LE(directory.length, 10);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...parts, ...directory, end]);
}

export async function tar(files) {
  const archive = pack();
  for (const [name, content] of Object.entries(files)) archive.entry({ name }, content);
  archive.finalize();
  return Buffer.concat(await Array.fromAsync(archive));
}
