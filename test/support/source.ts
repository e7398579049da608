import { openSource, sourceContext } from "../../lib/sources/open.ts";
import { parseInterface } from "../../lib/sources/parse-interface.ts";

/** Reads an interface's source to its end, acknowledging each batch. Name and version may be left out. */
export async function readSource(document, overrides = {}) {
  const warnings = [];
  const context = sourceContext({ warn: (issue) => warnings.push(issue), ...overrides });
  const source = openSource(await parseInterface({ name: "test", version: "v1", ...document }), context);
  const batches = [];
  let { checkpoint } = context;
  for (;;) {
    const next = await source.next();
    if (next.done) {
      const items = batches.flatMap((batch) => batch.items);
      return { ...next.value, batches, items, texts: items.map((item) => item.payload.text), checkpoint, warnings };
    }
    batches.push(next.value);
    if (next.value.checkpoint !== undefined) checkpoint = next.value.checkpoint;
    await next.value.acknowledge?.();
  }
}
