import { type Attributes, localName } from "./parser.ts";
import { dataAttributes, type Shape } from "./shape.ts";

/** An element inside a record. */
export interface Element {
  shape: Shape;
  attributes: Attributes;
  children: Element[];
  /** Its own text, and the text with that of the elements inside it. */
  text: string;
  allText: string;
}

/** Decides how the elements of a path are written. */
export interface Spelling {
  isList(shape: Shape): boolean;
  isObject(element: Element): boolean;
  /** Whether an object has `#text` even when the text is empty. */
  hasText(shape: Shape): boolean;
}

function member(key: string, json: string): string {
  return `${JSON.stringify(key)}:${json}`;
}

function attributeMembers({ attributes }: Element, prefix = ""): string[] {
  return dataAttributes(attributes).map(([name, value]) => member(`${prefix}@${name}`, JSON.stringify(value)));
}

function isNil({ attributes, children, text }: Element): boolean {
  if (text !== "" || children.length > 0 || dataAttributes(attributes).length > 0) return false;
  return Object.entries(attributes).some(([name, value]) => name.endsWith(":nil") && /^(true|1)$/.test(value));
}

function valueJson(element: Element, spelling: Spelling): string {
  if (isNil(element)) return "null";
  return spelling.isObject(element) ? objectJson(element, spelling) : JSON.stringify(element.text);
}

/** An element as an object: `@name` for each attribute, a key for each kind of child, and `#text`. */
export function objectJson(element: Element, spelling: Spelling): string {
  const members = attributeMembers(element);
  for (const [shape, group] of Map.groupBy(element.children, (child) => child.shape)) {
    const values = group.map((child) => valueJson(child, spelling)).join(",");
    const [only] = group;
    const isList = spelling.isList(shape) || group.length > 1;
    members.push(member(shape.name, isList ? `[${values}]` : values));
    if (only && !isList && !spelling.isObject(only)) members.push(...attributeMembers(only, shape.name));
  }
  const isWanted = element.text.trim() !== "" || (element.children.length === 0 && spelling.hasText(element.shape));
  if (isWanted) members.push(member("#text", JSON.stringify(element.allText)));
  return `{${members.join(",")}}`;
}

/** What a feed entry is known by: its guid or id, else its link. */
export function entryId({ children }: Element): string | undefined {
  const named = (wanted: RegExp): Element[] => children.filter(({ shape }) => wanted.test(shape.name));
  const ids = named(/^(?:guid|(?:atom:)?id)$/).map(({ text }) => text);
  const links = children
    .filter(
      ({ shape, attributes }) => localName(shape.name) === "link" && (attributes.rel ?? "alternate") === "alternate",
    )
    .map(({ text, attributes }) => attributes.href ?? text);
  return [...ids, ...links].map((text) => text.trim()).find((text) => text !== "");
}
