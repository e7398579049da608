import { type ExactJson, parseExact } from "../../../record/exact-json.ts";
import type { Item } from "../../../record/item.ts";
import { jsonPayload } from "../../../record/payload.ts";
import { formatPointer, parsePointer, type Steps } from "../../../record/pointer.ts";
import type { Items, Reading } from "../reading.ts";
import { damagedItem, type TextStream } from "../text-stream.ts";
import { JsonScanner, type Scan } from "./scanner.ts";

function parsed(text: string | Item): ExactJson | undefined {
  try {
    return typeof text === "string" ? parseExact(text) : undefined;
  } catch {
    return undefined;
  }
}

/** The pointers of the lists of objects that a wrapper holds. */
function listsIn(value: ExactJson | undefined, steps: string[] = []): string[] {
  if (Array.isArray(value)) return value[0] instanceof Map ? [formatPointer(steps)] : [];
  return value instanceof Map ? Array.from(value).flatMap(([key, member]) => listsIn(member, [...steps, key])) : [];
}

class JsonReader {
  readonly scanner: JsonScanner;
  items: Item[] = [];
  private readonly stream: TextStream;
  private readonly reading: Reading;
  private count = 0;
  private last: Item | undefined;

  constructor(stream: TextStream, reading: Reading) {
    this.scanner = new JsonScanner(reading);
    this.stream = stream;
    this.reading = reading;
  }

  /** One document, or several in a row. */
  *documents(): Scan<void> {
    const pointer = this.reading.options.items_pointer;
    const isObject = (yield* this.scanner.peek()) === "{";
    while ((yield* this.scanner.peek()) !== undefined) {
      if (yield* this.descend(parsePointer(pointer ?? ""))) continue;
      const problem = `the JSON has nothing at ${pointer}. Check items_pointer.`;
      throw this.reading.failure("ITEMS_POINTER_UNRESOLVED", problem);
    }
    if (pointer === undefined && isObject && this.count === 1 && this.last) this.warnOfWrapper(this.last);
  }

  private warnOfWrapper({ payload, errors }: Item): void {
    const lists = payload.kind === "Json" ? listsIn(parsed(payload.text)).slice(0, 5) : [];
    if (lists.length === 0 && errors?.[0]?.code !== "RECORD_TOO_LARGE") return;
    const choice = lists.join(" or ") || "the list";
    const advice = `For a record per element of a list in it, set items_pointer to ${choice}; to keep it whole, set it to "".`;
    this.reading.warn("ITEMS_POINTER_UNSET", `It is one object, and was read as one record. ${advice}`);
  }

  /** Reads the next value, and the records at `steps` in it. False when there is no such place. */
  private *descend([step, ...deeper]: Steps): Scan<boolean> {
    const { scanner } = this;
    const first = yield* scanner.peek();
    if (step === undefined) {
      if (first === "[") yield* this.members(() => this.record());
      else if (first === "n" && this.reading.options.items_pointer) yield* this.nullOrRecord();
      else yield* this.record(!this.reading.options.items_pointer);
      return true;
    }
    let isFound = false;
    function* member(this: JsonReader, key: string): Scan<void> {
      if (key === step) isFound = yield* this.descend(deeper);
      else yield* scanner.value({ line: scanner.line });
    }
    if (first === "[" || first === "{") yield* this.members(member.bind(this));
    else yield* scanner.value({ line: scanner.line });
    return isFound;
  }

  /** Walks an array or an object. `read` must use up each value. */
  private *members(read: (key: string) => Scan<void>): Scan<void> {
    const { scanner } = this;
    const isObject = yield* scanner.take("{");
    if (!isObject) yield* scanner.take("[");
    const close = isObject ? "}" : "]";
    if (yield* scanner.take(close)) return;
    let index = 0;
    do yield* read(isObject ? yield* this.key() : String(index++));
    while (yield* scanner.take(","));
    yield* scanner.expect(close, `a comma or ${close}`);
  }

  private *key(): Scan<string> {
    const key = parsed(yield* this.scanner.value({ line: this.scanner.line }));
    if (typeof key !== "string") throw this.scanner.unexpected("a key in double quotes");
    yield* this.scanner.expect(":", "a colon");
    return key;
  }

  private *record(isOutside = false): Scan<void> {
    yield* this.scanner.peek();
    const position = { item: ++this.count, line: this.scanner.line };
    const text = yield* this.scanner.value(position, isOutside);
    if (typeof text !== "string") this.last = text;
    else if (text.isWellFormed()) this.last = { payload: jsonPayload(text), position };
    else this.last = damagedItem(this.stream, text, position);
    this.items.push(this.last);
  }

  /** Null in the place of a list is an empty list. */
  private *nullOrRecord(): Scan<void> {
    yield* this.record();
    if (this.last?.payload.kind === "Json" && this.last.payload.text === "null") this.items.pop();
  }
}

/** The elements of an array, or any other value as one record. Each keeps its text, and is checked later. */
export async function* readJson(stream: TextStream, reading: Reading): Items {
  const reader = new JsonReader(stream, reading);
  const scan = reader.documents();
  function* advance(piece: string | undefined): Generator<Item[]> {
    reader.scanner.feed(piece);
    try {
      scan.next();
    } finally {
      yield reader.items.splice(0);
    }
  }
  for await (const piece of stream.pieces) yield* advance(piece);
  yield* advance(undefined);
}
