import { type Item, oversizedItem } from "../../../record/item.ts";
import { KEPT_PREFIX_BYTES, MAX_RECORD_BYTES } from "../../../record/limits.ts";
import { jsonPayload, textPayload } from "../../../record/payload.ts";
import type { Steps } from "../../../record/pointer.ts";
import type { Reading } from "../reading.ts";
import { damagedItem, type TextStream } from "../text-stream.ts";
import { type Element, entryId, objectJson, type Spelling } from "./element.ts";
import type { Feed } from "./find-items.ts";
import { type Attributes, type XmlHandler, XmlParser } from "./parser.ts";
import { isPath, type Shape, type Survey } from "./shape.ts";
import { spellingFor } from "./spelling.ts";

export interface XmlPlan {
  survey: Survey;
  /** The path of the records. */
  steps: Steps;
  feed: Feed | undefined;
}

/** The record that is being read. */
interface Open {
  offset: number;
  line: number;
  /** The length of its values, entities included. */
  size: number;
  flaw?: string;
  /** The start of its text, once it has passed the size limit. */
  keptStart?: string;
}

/** Turns each element at one path into an item. */
export class XmlRecords implements XmlHandler {
  readonly parser: XmlParser;
  count = 0;
  private readonly plan: XmlPlan;
  private readonly stream: TextStream;
  private readonly spelling: Spelling;
  private readonly isRecord = new Map<Shape, boolean>();
  private readonly elements: Element[] = [];
  private readonly items: Item[] = [];
  private record: Open | undefined;
  /** The last flaw outside a record, which may turn out to be in the tag that opens one. */
  private flawBefore: { problem: string; offset: number } | undefined;
  /** The document's text from `sourceOffset` on: enough to give a bad record's dead letter its own text. */
  private source = "";
  private sourceOffset = 0;

  constructor(plan: XmlPlan, stream: TextStream, reading: Reading) {
    this.parser = new XmlParser(this, reading);
    this.plan = plan;
    this.stream = stream;
    this.spelling = spellingFor(plan.steps.length, plan.feed, reading);
  }

  write(piece: string): void {
    this.source += piece;
    this.parser.write(piece);
    const { record, source, sourceOffset } = this;
    if (record && sourceOffset + source.length - record.offset > MAX_RECORD_BYTES) this.abandon(record);
    const kept = record && !record.keptStart ? record.offset - sourceOffset : Math.max(0, source.lastIndexOf("<"));
    this.source = source.slice(kept);
    this.sourceOffset += kept;
  }

  take(): Item[] {
    return this.items.splice(0);
  }

  open(name: string, attributes: Attributes): void {
    const shape = this.plan.survey.open(name, attributes);
    if (!this.record) {
      if (!this.isRecord.has(shape)) this.isRecord.set(shape, isPath(shape.steps, this.plan.steps));
      if (!this.isRecord.get(shape)) return;
      const start = this.source.lastIndexOf("<", this.parser.offset - this.sourceOffset - 1);
      this.record = { offset: this.sourceOffset + start, line: this.parser.line, size: 0 };
      if (this.flawBefore && this.flawBefore.offset > this.record.offset) this.record.flaw = this.flawBefore.problem;
    }
    const element = { shape, attributes, children: [], text: "", allText: "" };
    for (const value of Object.values(attributes)) this.record.size += value.length;
    if (!this.record.keptStart) this.elements.at(-1)?.children.push(element);
    this.elements.push(element);
  }

  text(text: string): void {
    this.plan.survey.text(text);
    const element = this.elements.at(-1);
    if (!element || !this.record || this.record.keptStart) return;
    this.record.size += text.length;
    element.text += text;
    element.allText += text;
  }

  close(): void {
    this.plan.survey.close();
    const element = this.elements.pop();
    const parent = this.elements.at(-1);
    if (!element || !this.record) return;
    if (this.record.size > MAX_RECORD_BYTES) this.abandon(this.record);
    if (parent) parent.allText += element.allText;
    else {
      this.items.push(this.toItem(element, this.record));
      this.record = undefined;
    }
  }

  flaw(problem: string): boolean {
    if (this.record) this.record.flaw ??= problem;
    else this.flawBefore = { problem, offset: this.parser.offset };
    return true;
  }

  private abandon(record: Open): void {
    const start = record.offset - this.sourceOffset;
    record.keptStart ??= this.source.slice(start, start + KEPT_PREFIX_BYTES);
  }

  private toItem(element: Element, { offset, line, size, flaw, keptStart }: Open): Item {
    const position = { item: ++this.count, line };
    const end = this.parser.offset;
    if (keptStart) return oversizedItem(Buffer.from(keptStart), Math.max(size, end - offset), position);
    if (flaw) {
      const text = this.source.slice(offset - this.sourceOffset, end - this.sourceOffset);
      if (!text.isWellFormed()) return damagedItem(this.stream, text, position);
      const errors = [{ code: "MALFORMED_ROW", path: null, message: `The element is not valid XML: ${flaw}.` }];
      return { payload: textPayload(text), position, errors };
    }
    const payload = jsonPayload(objectJson(element, this.spelling));
    return this.plan.feed ? { payload, position, defaultId: entryId(element) } : { payload, position };
  }
}
