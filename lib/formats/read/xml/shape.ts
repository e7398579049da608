import { formatPointer, type Steps } from "../../../record/pointer.ts";
import type { Reading } from "../reading.ts";
import { type Attributes, localName, type XmlHandler } from "./parser.ts";

const MAX_PATHS = 100_000;

/** What the elements at one path look like, over the whole document. */
export class Shape {
  readonly steps: Steps;
  readonly children = new Map<string, Shape>();
  /** It comes more than once under one parent. */
  repeats = false;
  hasAttributes = false;
  hasText = false;
  /** Tells the parent element where it was last seen from any other. */
  lastParent = -1;

  constructor(steps: Steps) {
    this.steps = steps;
  }

  get name(): string {
    return this.steps.at(-1) ?? "";
  }

  get pointer(): string {
    return formatPointer(this.steps);
  }

  get isObject(): boolean {
    return this.hasAttributes || this.children.size > 0;
  }
}

/** Namespace declarations and `xsi:nil` are notation, not data. */
export function dataAttributes(attributes: Attributes): [string, string][] {
  return Object.entries(attributes).filter(([name]) => !/^xmlns(:|$)|:nil$/.test(name));
}

/** Whether a path is the one that a pointer's steps name. A step may leave out the namespace prefix. */
export function isPath(path: Steps, wanted: Steps): boolean {
  return (
    path.length === wanted.length && path.every((name, at) => name === wanted[at] || localName(name) === wanted[at])
  );
}

/** Learns the shape of each path as the elements go by. */
export class Survey implements XmlHandler {
  readonly document = new Shape([]);
  private readonly reading: Reading;
  private stack = [{ shape: this.document, serial: 0 }];
  private serial = 0;
  private paths = 0;

  constructor(reading: Reading) {
    this.reading = reading;
  }

  /** Goes back to the top of the document, keeping what was learned. */
  rewind(): void {
    this.stack = [{ shape: this.document, serial: ++this.serial }];
  }

  open(name: string, attributes: Attributes): Shape {
    const parent = this.stack.at(-1) ?? { shape: this.document, serial: 0 };
    const shape = parent.shape.children.get(name) ?? this.addPath(parent.shape, name);
    shape.repeats ||= shape.lastParent === parent.serial;
    shape.lastParent = parent.serial;
    shape.hasAttributes ||= dataAttributes(attributes).length > 0;
    this.stack.push({ shape, serial: ++this.serial });
    return shape;
  }

  text(text: string): void {
    const shape = this.stack.at(-1)?.shape;
    if (shape) shape.hasText ||= text.trim() !== "";
  }

  close(): void {
    this.stack.pop();
  }

  flaw(): boolean {
    return true;
  }

  private addPath(parent: Shape, name: string): Shape {
    if (++this.paths > MAX_PATHS) {
      throw this.reading.failure("FILE_TOO_LARGE", `the XML has more than the limit of ${MAX_PATHS} different paths.`);
    }

    const shape = new Shape([...parent.steps, name]);
    parent.children.set(name, shape);
    return shape;
  }
}
