import { decodeText } from "../decode.ts";
import type { Zip } from "../packed/zip.ts";
import { Reading } from "../reading.ts";
import { type Attributes, localName, type XmlHandler, XmlParser } from "../xml/parser.ts";

/** Parses one XML file of a workbook, and yields after each piece of it. Names reach the handler without a prefix. */
export async function* parsePart(zip: Zip, path: string, handler: XmlHandler, reading: Reading): AsyncGenerator<void> {
  const bytes = zip.find(path);
  if (!bytes) throw reading.damaged("workbook", `${path} is missing`);
  const part = new Reading(`${reading.name} (${path})`, {}, () => {});
  const unprefixed: XmlHandler = {
    open: (name, attributes) => handler.open(localName(name), attributes),
    text: (text) => handler.text(text),
    close: (name) => handler.close(localName(name)),
  };
  const parser = new XmlParser(unprefixed, part);
  for await (const piece of (await decodeText(bytes, part)).pieces) yield parser.write(piece);
  parser.end();
}

export interface Tag {
  name: string;
  parent: string | undefined;
  attributes: Attributes;
}

/** The tags with these names in a part that keeps its data in attributes. */
export async function tagsOf(zip: Zip, path: string, names: string[], reading: Reading): Promise<Tag[]> {
  const tags: Tag[] = [];
  const parents: string[] = [];
  const handler: XmlHandler = {
    open(name, attributes) {
      if (names.includes(name)) tags.push({ name, parent: parents.at(-1), attributes });
      parents.push(name);
    },
    text() {},
    close: () => void parents.pop(),
  };
  await Array.fromAsync(parsePart(zip, path, handler, reading));
  return tags;
}

/** Gathers the text of a string item: plain or in runs of rich text, without the phonetic guides. */
export class StringItem {
  private text = "";
  private isInText = false;
  private isInGuide = false;

  open(name: string): void {
    if (name === "rPh") this.isInGuide = true;
    this.isInText = (name === "t" || name === "v") && !this.isInGuide;
  }

  add(text: string): void {
    if (this.isInText) this.text += text;
  }

  close(name: string): void {
    if (name === "rPh") this.isInGuide = false;
    this.isInText = false;
  }

  take(): string {
    const { text } = this;
    this.text = "";
    return text.includes("_x")
      ? text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code) => String.fromCharCode(parseInt(code, 16)))
      : text;
  }
}
