import { isUtf8 } from "node:buffer";
import { RootlineError } from "../../base/errors.ts";
import { readBinary } from "../../formats/read/binary.ts";
import { damagedItem, type TextStream } from "../../formats/read/text-stream.ts";
import { type Item, itemFromBytes } from "../../record/item.ts";
import { MAX_RECORD_BYTES } from "../../record/limits.ts";
import { type Body, type Decoded, decode, typeOf } from "./body.ts";
import { isHtml, shown, titleOf } from "./failure.ts";
import { isJson, notJsonError, recordTexts } from "./json-body.ts";
import { readsBodyFields } from "./pagination-schema.ts";
import { readerParts } from "./reader-parts.ts";

const SNIFFED_BYTES = 16 * 1024;
const JSON_TYPE = /(?:application|text)\/json/i;
const MANY_RECORDS_TYPE = /csv|tab-separated|xml|ndjson|parquet|avro|arrow|zip/i;

interface Part {
  items: Iterable<Item>;
  tabular?: boolean;
}

/** What a response holds. */
export interface Content {
  parts: AsyncIterable<Part> | Iterable<Part>;
  /** The whole body, when it is JSON that was held in memory. */
  json?: string;
  /** It is probably not what was wanted, so it says nothing of which records are gone. */
  isDoubtful?: boolean;
}

function textItem(kind: "Json" | "Text", text: string, stream: TextStream, item: number): Item {
  const position = { item };
  if (!text.isWellFormed()) return damagedItem(stream, text, position);
  const isSurelySmall = text.length * 3 <= MAX_RECORD_BYTES;
  return isSurelySmall ? { payload: { kind, text }, position } : itemFromBytes(kind, Buffer.from(text), position);
}

function jsonContent({ response, settings, mask }: Body, { text, stream }: Decoded): Content {
  const json = text.trim();
  const where = { pointer: settings.items_pointer, isPaged: settings.pagination !== undefined, mask };
  const texts = Iterator.from(recordTexts(shown(response.url), json, where));
  return { json, parts: [{ items: texts.map((record, index) => textItem("Json", record, stream, index + 1)) }] };
}

async function readJson(body: Body): Promise<Content> {
  const { response, settings } = body;
  const isGzipFile = response.body.start(2).toString("hex") === "1f8b";
  if ((response.body.isLarge || isGzipFile) && !readsBodyFields(settings.pagination)) {
    return { parts: readerParts(body, { format: "json", items_pointer: settings.items_pointer ?? "" }) };
  }
  const decoded = await decode(body);
  if (!isJson(decoded.text)) throw notJsonError(shown(response.url), decoded.text);
  return jsonContent(body, decoded);
}

async function* binaryParts({ response }: Body): AsyncGenerator<Part> {
  for await (const items of readBinary(response.body.pieces())) yield { items };
}

async function readText(body: Body): Promise<Content> {
  if (body.response.body.isLarge) return { parts: binaryParts(body) };
  const { text, stream } = await decode(body);
  return { parts: [{ items: [textItem("Text", text, stream, 1)] }] };
}

/** ROOTSYS's rule: the content type decides, and else what the bytes are valid as. */
async function readUnknown(body: Body, start: string): Promise<Content> {
  const { response, settings, context } = body;
  const type = typeOf(body);
  const isText = /^\s*text\//i.test(type);
  const isLargeJson = !isText && response.body.isLarge && /^\s*[[{]/.test(start);
  if (JSON_TYPE.test(type) || isLargeJson || settings.pagination) return readJson(body);
  const decoded = isText || response.body.isLarge ? undefined : await decode(body);
  if (decoded && isJson(decoded.text)) return jsonContent(body, decoded);

  // Some servers declare a charset for every type, so it alone does not make a PDF text.
  const isDecodable = isUtf8(response.body.start()) || (/xml/i.test(type) && decoded?.text.isWellFormed());
  const content = isText || isDecodable ? await readText(body) : { parts: binaryParts(body) };
  const mayHoldMany =
    settings.items_pointer !== undefined || context.payloadFormat === "json" || MANY_RECORDS_TYPE.test(type);
  if (!mayHoldMany) return content;
  const message = `The response from ${shown(response.url)} was not read as JSON, so all of it is one record. To read the records in it, set response_format to its format, or to "auto".`;
  context.warn({ code: "RESPONSE_READ_WHOLE", path: null, message });
  return { ...content, isDoubtful: true };
}

function refuseHtml(body: Body, start: string): void {
  if (!isHtml(start, typeOf(body))) return;
  const title = titleOf(start, body.mask);
  const page = `an HTML page${title && ` ("${title}")`}`;
  const expected = /^(?:json|unknown)$/.test(body.settings.response_format) ? "JSON" : "data";
  const message = `${shown(body.response.url)} sent ${page} where ${expected} was expected. That is often a login page or a proxy's notice, so check the URL and auth. To keep the page itself, set response_format to "text".`;
  throw new RootlineError("RESPONSE_IS_HTML", message);
}

export async function contentOf(body: Body): Promise<Content> {
  const { response_format: format, pagination } = body.settings;
  if (body.response.status === 204) return { parts: [] };
  if (format === "binary") return { parts: binaryParts(body) };
  if (format === "text") return readText(body);
  const { text: start } = await decode(body, SNIFFED_BYTES);
  const wantsPage =
    format === "xml" ? body.settings.items_pointer?.startsWith("/html") : body.context.payloadFormat === "text";
  if (!wantsPage) refuseHtml(body, start);
  if (format === "unknown") return readUnknown(body, start);
  if (format === "json" || readsBodyFields(pagination)) return readJson(body);
  return { parts: readerParts(body, { format }) };
}
