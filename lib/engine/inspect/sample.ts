import type { Source } from "../../sources/source.ts";

/** The source's first rows. Nothing is acknowledged, since an inspection must leave no trace. */
export async function* firstRows(source: Source, maxRows: number): Source {
  let room = maxRows;
  try {
    for (let next = await source.next(); ; next = await source.next()) {
      if (next.done) return next.value;
      const { metadata, items, filtered } = next.value;
      yield { metadata, items: items.slice(0, room), filtered };
      room -= items.length;
      if (room < 0)
        return { whole: false, incomplete: `Only the first ${maxRows.toLocaleString("en")} records were read.` };
    }
  } finally {
    await source.return({ whole: false });
  }
}
