import { formatPointer, parsePointer, type Steps } from "../../../record/pointer.ts";
import { peek } from "../peek.ts";
import type { Items, Reading } from "../reading.ts";
import type { TextStream } from "../text-stream.ts";
import { feedOf, findItems } from "./find-items.ts";
import { XmlParser } from "./parser.ts";
import { type XmlPlan, XmlRecords } from "./records.ts";
import { isPath, type Shape, Survey } from "./shape.ts";

/** How much of a document is surveyed when it cannot be read twice. */
const SURVEY_LENGTH = 16 * 1024 * 1024;

function hasPath(shape: Shape, steps: Steps): boolean {
  if (shape.steps.length >= steps.length) return isPath(shape.steps, steps);
  return shape.children.values().some((child) => hasPath(child, steps));
}

function planFor(survey: Survey, reading: Reading): XmlPlan | undefined {
  const { document } = survey;
  const { format, items_pointer } = reading.options;
  const feed = format === "xml" ? undefined : feedOf(document);
  if (!feed && (format === "rss" || format === "atom")) {
    throw reading.failure("FORMAT_MISMATCH", "it is XML, but no RSS or Atom feed. Set format to xml.");
  }
  reading.detected.format = feed?.format ?? "xml";
  const [root] = document.children.values();
  const given = items_pointer === "" ? root?.steps : items_pointer && parsePointer(items_pointer);
  const steps = given || feed?.entries || findItems(document, reading);
  if (steps && !feed) reading.detected.items_pointer = formatPointer(steps);
  return steps && { survey, steps, feed };
}

/** An empty list is no error, but a pointer that misses is. */
function checkPointer({ survey: { document }, steps }: XmlPlan, reading: Reading): void {
  const { items_pointer } = reading.options;
  if (!items_pointer) return;
  if (steps.length < 2 || !hasPath(document, steps.slice(0, -1))) {
    const [root] = document.children.values();
    const advice = `items_pointer names the repeated element from the root on, so it starts with ${root?.pointer}.`;
    throw reading.failure("ITEMS_POINTER_UNRESOLVED", `the XML has nothing at ${items_pointer}. ${advice}`);
  }
  reading.warn("ITEMS_POINTER_UNRESOLVED", `It has no element at ${items_pointer}, so it gave no records.`);
}

/**
 * Reads XML in two passes, so that each path has one shape in every record. `again` gives the text a second time;
 * without it the first pass sees only the start.
 */
export async function* readXml(stream: TextStream, again: TextStream | undefined, reading: Reading): Items {
  const survey = new Survey(reading);
  const surveyor = new XmlParser(survey, reading);
  const start = again ? undefined : await peek(stream.pieces, SURVEY_LENGTH);
  for await (const piece of again?.pieces ?? start?.head ?? []) {
    surveyor.write(piece);
    yield [];
  }
  if (!start || start.ended) surveyor.end();

  const plan = planFor(survey, reading);
  if (!plan) return;
  survey.rewind();
  const records = new XmlRecords(plan, stream, reading);
  for await (const piece of start?.all ?? stream.pieces) {
    records.write(piece);
    yield records.take();
  }
  records.parser.end();
  if (records.count === 0) checkPointer(plan, reading);
}
