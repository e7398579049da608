import { isUtf8 } from "node:buffer";
import { crc32 } from "node:zlib";
import yauzl, { type Entry, type ZipFile } from "yauzl";
import type { Bytes, Reading } from "../reading.ts";
import { type Content, seekable } from "../seekable.ts";
import type { Expansion } from "./expansion.ts";
import type { Member } from "./member.ts";

const MAX_MEMBERS = 100_000;

function nameOf({ fileNameRaw: raw, generalPurposeBitFlag, extraFields }: Entry): string {
  // Many programs write UTF-8 names and do not say so.
  const flags = isUtf8(raw) ? generalPurposeBitFlag | 0x800 : generalPurposeBitFlag;
  return yauzl.getFileNameLowLevel(flags, raw, extraFields, false);
}

/** An open zip archive, which may be a workbook. Close it when done. */
export class Zip {
  private readonly file: ZipFile;
  private readonly entries: { name: string; entry: Entry }[] = [];
  private readonly expansion: Expansion;
  private readonly reading: Reading;

  private constructor(file: ZipFile, expansion: Expansion, reading: Reading) {
    this.file = file;
    this.expansion = expansion;
    this.reading = reading;
  }

  static async open(content: Content, expansion: Expansion, reading: Reading): Promise<Zip> {
    const source = await seekable(content, reading);
    const options = { autoClose: false, decodeStrings: false };
    let zip: Zip | undefined;
    try {
      const isPath = typeof source === "string";
      const file = await (isPath ? yauzl.openPromise(source, options) : yauzl.fromBufferPromise(source, options));
      zip = new Zip(file, expansion, reading);
      if (isPath) expansion.allowFor(file.fileSize);
      if (file.entryCount > MAX_MEMBERS) {
        throw reading.failure("FILE_TOO_LARGE", `it holds more than the limit of ${MAX_MEMBERS} files.`);
      }
      for await (const entry of file.eachEntry()) zip.entries.push({ name: nameOf(entry), entry });
      return zip;
    } catch (error) {
      zip?.close();
      throw /End of central directory/i.test(String(error))
        ? reading.cutOff("zip data")
        : reading.damaged("zip data", error);
    }
  }

  /** The bytes of the member with this name, whatever its letter case. */
  find(name: string): Bytes | undefined {
    const found = this.entries.find((member) => member.name.toLowerCase() === name.toLowerCase());
    return found && this.bytesOf(found.name, found.entry);
  }

  async *members(): AsyncGenerator<Member> {
    for (const { name, entry } of this.entries) {
      const isLink = entry.externalFileAttributes >>> 28 === 0xa;
      if (!name.endsWith("/") && !isLink) yield { name, bytes: this.bytesOf(name, entry) };
    }
  }

  close(): void {
    this.file.close();
  }

  private async *bytesOf(name: string, entry: Entry): Bytes {
    const { reading } = this;
    if (entry.isEncrypted())
      throw reading.failure("FORMAT_UNSUPPORTED", `${name} in it has a password. Unpack it first.`);
    let checksum = 0;
    try {
      for await (const piece of this.expansion.count(await this.file.openReadStreamPromise(entry), reading)) {
        checksum = crc32(piece, checksum);
        yield piece;
      }
    } catch (error) {
      if (entry.compressionMethod === 0 || entry.compressionMethod === 8) throw reading.damaged("zip data", error);
      throw reading.failure("FORMAT_UNSUPPORTED", `${name} in it is not packed with Deflate. Unpack it first.`);
    }
    if (checksum !== entry.crc32) throw reading.damaged("zip data", `the checksum of ${name} is wrong`);
  }
}
