import type { Steps } from "../../../record/pointer.ts";
import type { Reading } from "../reading.ts";
import { localName } from "./parser.ts";
import type { Shape } from "./shape.ts";

export interface Feed {
  format: "rss" | "atom";
  entries: Steps;
}

const FEEDS: Record<string, Feed> = {
  rss: { format: "rss", entries: ["rss", "channel", "item"] },
  RDF: { format: "rss", entries: ["RDF", "item"] },
  feed: { format: "atom", entries: ["feed", "entry"] },
};

export function feedOf(document: Shape): Feed | undefined {
  const [root] = document.children.values();
  const name = localName(root?.name ?? "");
  if (!root || !Object.hasOwn(FEEDS, name)) return undefined;
  const signs = name === "feed" ? ["entry", "updated"] : ["channel"];
  return root.children.keys().some((child) => signs.includes(localName(child))) ? FEEDS[name] : undefined;
}

/** `<orders>` or `<OrderList>` around `<order>`: a list, even on a day when it has one element. */
function isNamedAsListOf(parent: Shape, child: Shape): boolean {
  const stem = localName(child.name).toLowerCase().replace(/y$/, "");
  const name = localName(parent.name).toLowerCase();
  return name.startsWith(stem) && /^y?(?:s|es|ies|_?list|_?set)$/.test(name.slice(stem.length));
}

/** The outermost lists of records under an element. */
function listsUnder(parent: Shape): Shape[] {
  const children = Array.from(parent.children.values());
  const isOnlyChild = children.length === 1;
  const lists = children.filter(
    (child) => (child.isObject || isOnlyChild) && (child.repeats || isNamedAsListOf(parent, child)),
  );
  return lists.length > 0 ? lists : children.flatMap(listsUnder);
}

/** The element that is the one record of a document without a list: the first that is more than a wrapper. */
function soleRecord(shape: Shape): Shape {
  const [child] = shape.children.values();
  return child?.isObject && shape.children.size === 1 ? soleRecord(child) : shape;
}

function besidePath(shape: Shape, [step, ...deeper]: Steps): Shape[] {
  if (step === undefined) return [];
  return Array.from(shape.children.values()).flatMap((child) =>
    child.name === step ? besidePath(child, deeper) : child,
  );
}

/** The path of the records in a document, or undefined when its root is empty. */
export function findItems(document: Shape, reading: Reading): Steps | undefined {
  const [root] = document.children.values();
  if (!root || (document.children.size === 1 && !root.isObject && !root.hasText)) return undefined;
  const lists = listsUnder(document);
  if (lists.length > 1 || document.children.size > 1) {
    const choices = lists.length > 1 ? lists : Array.from(document.children.values());
    const pointers = choices.slice(0, 10).map(({ pointer }) => pointer);
    const advice = `Set items_pointer to one of ${pointers.join(", ")}, or to ${root.pointer} for a single record.`;
    throw reading.failure(
      "ITEMS_POINTER_UNSET",
      `the XML holds several lists, and any could be the records. ${advice}`,
    );
  }
  const items = lists[0] ?? soleRecord(root);
  const omitted = besidePath(document, items.steps).map(({ pointer }) => pointer);
  if (omitted.length > 0 || (lists.length === 0 && items !== root) || items.steps.length > 3) {
    const rest = omitted.length > 0 ? `, which leaves out ${omitted.slice(0, 5).join(", ")}` : "";
    reading.warn(
      "ITEMS_POINTER_UNSET",
      `The records were taken from ${items.pointer}${rest}. If that is wrong, set items_pointer.`,
    );
  }
  return items.steps;
}
