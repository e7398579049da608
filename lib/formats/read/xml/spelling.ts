import { parsePointer } from "../../../record/pointer.ts";
import type { Reading } from "../reading.ts";
import type { Spelling } from "./element.ts";
import type { Feed } from "./find-items.ts";
import { localName } from "./parser.ts";
import { isPath, type Shape } from "./shape.ts";

const FEED_LISTS = { rss: ["category", "enclosure"], atom: ["category", "link", "author", "contributor"] };

/**
 * A path is a list if it is declared one or repeats anywhere, and an object if it has attributes or children anywhere.
 * A feed changes from one read to the next, so there the standard fixes the shapes, and a text stays a string with its
 * attributes beside it.
 */
export function spellingFor(depth: number, feed: Feed | undefined, reading: Reading): Spelling {
  const declared = (reading.options.list_paths ?? []).map(parsePointer);
  const lists = new Map<Shape, boolean>();
  const objects = new Map<Shape, boolean>();
  const known = new Map<Shape, boolean>();

  function isAlwaysList(shape: Shape): boolean {
    const steps = shape.steps.slice(depth);
    const isStandard = feed && steps.length === 1 && FEED_LISTS[feed.format].includes(localName(shape.name));
    const answer = isStandard || declared.some((wanted) => isPath(steps, wanted));
    known.set(shape, answer);
    return answer;
  }

  /** Only input that cannot be read twice is surveyed in part, so only there can an answer change. */
  function steady(earlier: Map<Shape, boolean>, shape: Shape, answer: boolean): boolean {
    if (earlier.get(shape) === !answer) {
      const advice = "Name its lists in list_paths, or read it from a plain file.";
      reading.warn(
        "XML_SHAPE_CHANGED",
        `${shape.pointer} has another shape in later records than in the first. ${advice}`,
      );
    }
    earlier.set(shape, answer);
    return answer;
  }

  const isList = (shape: Shape): boolean =>
    steady(lists, shape, shape.repeats || (known.get(shape) ?? isAlwaysList(shape)));
  return {
    isList,
    isObject: ({ shape, children }) =>
      feed ? children.length > 0 || isList(shape) : steady(objects, shape, shape.isObject),
    hasText: (shape) => !feed && shape.hasText && shape.children.size === 0,
  };
}
