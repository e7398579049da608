import type { Item } from "../../../record/item.ts";
import { jsonPayload } from "../../../record/payload.ts";

const CHUNK_ROWS = 1000;
const CHUNK_LENGTH = 1024 * 1024;

/** Numbers the rows of a file across its blocks, and turns them into items a few at a time. */
export class RowCounter {
  private row = 0;

  *chunks(count: number, jsonAt: (index: number) => string): Generator<Item[]> {
    for (let index = 0; index < count; ) {
      const items: Item[] = [];
      for (let length = 0; index < count && items.length < CHUNK_ROWS && length < CHUNK_LENGTH; index++) {
        const text = jsonAt(index);
        length += text.length;
        items.push({ payload: jsonPayload(text), position: { row: ++this.row } });
      }
      yield items;
    }
  }
}
