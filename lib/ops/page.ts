import { pageSize, rowId } from "./inputs.ts";

/** Part of a long list. `next` is the `cursor` that gives the part after it, or null at the end. */
export interface Page<Item> {
  items: Item[];
  next: number | null;
}

export const pageFields = {
  cursor: rowId.optional().describe("The `next` of the page before."),
  limit: pageSize,
};

/** Loads a page by key. It looks ahead for one more item, since a page of large payloads is short without being the last. */
export async function loadPage<Item>(
  { cursor, limit }: { cursor?: number; limit: number },
  load: (cursor: number | undefined, limit: number) => Promise<Item[]>,
  keyOf: (item: Item) => number,
): Promise<Page<Item>> {
  const items = await load(cursor, limit);
  const last = items.at(-1);
  if (last === undefined) return { items, next: null };
  return { items, next: (await load(keyOf(last), 1)).length > 0 ? keyOf(last) : null };
}
