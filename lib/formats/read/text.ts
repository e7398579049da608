import { createReadStream } from "node:fs";
import { readBinary } from "./binary.ts";
import { decodeText } from "./decode.ts";
import { detectTextFormat } from "./detect-text.ts";
import { readJson } from "./json/json.ts";
import { readLines } from "./lines.ts";
import type { ReadFormat } from "./options.ts";
import { peek } from "./peek.ts";
import { type Bytes, type Items, Reading } from "./reading.ts";
import type { Content } from "./seekable.ts";
import { formatHint, isDocumentOrImage, promisesSignature } from "./signature.ts";
import { readCsv } from "./table/csv.ts";
import type { Sample } from "./table/delimiter.ts";
import type { TextStream } from "./text-stream.ts";

/** The format, delimiter and line end are judged by this many characters. */
const SAMPLE_LENGTH = 256 * 1024;
const BINARY_SAMPLE_BYTES = 4096;

export interface TextHints {
  /** Its ending is a hint at the format. */
  name: string;
  contentType?: string;
  strictLines?: boolean;
  maxLineBytes?: number;
}

/** Whether bytes hold more control characters than text in any encoding does. */
async function isBinary(start: Buffer, reading: Reading): Promise<boolean> {
  if (isDocumentOrImage(start)) return true;
  async function* bytes(): Bytes {
    yield start;
  }
  const { pieces } = await decodeText(bytes(), new Reading("", reading.options, () => {}));
  const text = (await Array.fromAsync(pieces)).join("");
  const controls = Array.from(text).filter((character) => character < "\t" || (character > "\r" && character < "\x1a"));
  return controls.length > 2 && controls.length * 25 > text.length;
}

function chooseFormat(sample: Sample, hint: ReadFormat | undefined, reading: Reading): ReadFormat {
  const { format = "auto", delimiter, header_row, items_pointer } = reading.options;
  const isTable = delimiter !== undefined || header_row !== undefined;
  const chosen = format === "auto" ? detectTextFormat(sample, isTable ? "csv" : hint) : format;
  const family = (name: string): string => name.replace("jsonl", "json").replace("tsv", "csv");
  if (format === "auto" && !isTable && sample.text.trim() !== "") {
    const isSure = hint ? family(hint) === family(chosen) : chosen !== "csv" && chosen !== "text";
    if (!isSure)
      reading.warn("FORMAT_GUESSED", `By its content it was read as ${chosen}. If that is wrong, set format.`);
  }
  // Only the JSON reader follows a pointer, and it takes a document on each line as well.
  return chosen === "jsonl" && items_pointer !== undefined ? "json" : chosen;
}

/** Old Macs end a line with a carriage return alone. */
function lineEndOf({ text }: Sample): string {
  const body = text.trimEnd();
  return body.includes("\r") && !body.includes("\n") ? "\r" : "\n";
}

/** A login or error page is what a download often holds instead of the data. */
function refuseLookalike({ text }: Sample, reading: Reading): void {
  const { format = "auto" } = reading.options;
  if (format === "xml" || format === "text" || format === "jsonl") return;
  if (/^\s*(?:<\?xml[^>]*>\s*)?<(?:!DOCTYPE\s+html|html[\s>]|table[\s>])/i.test(text)) {
    throw reading.failure(
      "FORMAT_UNSUPPORTED",
      "it is a web page. Check where it came from, or save its table as CSV.",
    );
  }
  if (/^\s*</.test(text) && /<Workbook[^>]*office:spreadsheet/.test(text.slice(0, 4096))) {
    throw reading.failure("FORMAT_UNSUPPORTED", "it is an Excel 2003 XML workbook. Save it as .xlsx or CSV.");
  }
}

async function* readDecoded(content: Content, hint: ReadFormat | undefined, hints: TextHints, reading: Reading): Items {
  const encoding = { contentType: hints.contentType, mayGuess: true };
  const decoded = await decodeText(content.bytes, reading, encoding);
  const { head, ended, all } = await peek(decoded.pieces, SAMPLE_LENGTH + 1);
  const stream: TextStream = { ...decoded, pieces: all };
  const sample = { text: head.join("").slice(0, SAMPLE_LENGTH), isWhole: ended };
  refuseLookalike(sample, reading);
  const format = chooseFormat(sample, hint, reading);
  reading.detected.format = format;
  if (ended && sample.text.trim() === "") return reading.foundBlank();
  if (format === "json") return yield* readJson(stream, reading);
  if (format === "csv" || format === "tsv") return yield* readCsv(stream, sample, reading);
  if (format === "jsonl" || format === "text") {
    const lineEnd = lineEndOf(sample);
    return yield* readLines(stream, {
      kind: format === "text" ? "Text" : "Json",
      lineEnd,
      maxLineBytes: hints.maxLineBytes,
    });
  }
  const { readXml } = await import("./xml/xml.ts");
  const silent = new Reading(reading.name, reading.options, () => {});
  const again =
    content.path === undefined ? undefined : await decodeText(createReadStream(content.path), silent, encoding);
  yield* readXml(stream, again, reading);
}

/** Reads content that has no signature: text in some format, or else one binary record. */
export async function* readText({ bytes, path }: Content, hints: TextHints, reading: Reading): Items {
  const { format = "auto" } = reading.options;
  if (hints.strictLines) {
    const stream = await decodeText(bytes, reading);
    return yield* readLines(stream, {
      kind: format === "text" ? "Text" : "Json",
      lineEnd: "\n",
      maxLineBytes: hints.maxLineBytes,
    });
  }
  const hint = formatHint(hints.name, hints.contentType);
  const { head, all } = await peek(bytes, BINARY_SAMPLE_BYTES);
  const start = Buffer.concat(head).subarray(0, BINARY_SAMPLE_BYTES);
  const mayBeBinary = format === "auto" && (!hint || isDocumentOrImage(start) || start.length > 256);
  if (!mayBeBinary || !(await isBinary(start, reading)))
    return yield* readDecoded({ bytes: all, path }, hint, hints, reading);
  if (hint || promisesSignature(hints.name)) {
    throw reading.failure(
      "FORMAT_MISMATCH",
      "its content is not what its name or type says, and is not text. Get a sound copy, or set format.",
    );
  }
  reading.detected.format = "binary";
  reading.warn(
    "FORMAT_GUESSED",
    "It is in no known format, and was read as one binary record. To confirm that, set format to binary.",
  );
  yield* readBinary(all);
}
