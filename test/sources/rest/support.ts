import { openSource, sourceContext } from "../../../lib/sources/open.ts";
import { parseInterface } from "../../../lib/sources/parse-interface.ts";

export const QUICK_RETRY = { base_delay_ms: 1, max_delay_ms: 2 };
export const BY_CURSOR = { kind: "cursor", cursor: { cursor_param: "after", cursor_path: "/next" } };
export const BY_PAGE = { kind: "page", page: { page_param: "page", page_size_param: "size", page_size: 2 } };

/** Keeps a checkpoint and a memory from run to run, as the store does. A run gives its `error` instead of throwing. */
export function pipeline(rest, document = {}) {
  const { memory } = sourceContext();
  const state = { checkpoint: null, memory, run };
  async function run(changes = {}, overrides = {}) {
    const driver = { kind: "rest", rest: { retry: QUICK_RETRY, ...rest, ...changes } };
    const parsed = await parseInterface({ name: "test", version: "v1", driver, ...document });
    const warnings = [];
    const warn = (issue) => warnings.push(issue);
    const source = openSource(parsed, sourceContext({ checkpoint: state.checkpoint, memory, warn, ...overrides }));
    const batches = [];
    let ending: object;
    try {
      let next = await source.next();
      for (; !next.done; next = await source.next()) {
        batches.push(next.value);
        if (next.value.checkpoint !== undefined) state.checkpoint = structuredClone(next.value.checkpoint);
      }
      ending = next.value;
    } catch (error) {
      ending = { error };
    }
    const items = batches.flatMap((batch) => batch.items);
    const texts = items.map((item) => item.payload.text);
    return { ...ending, batches, items, texts, warnings, codes: warnings.map(({ code }) => code) };
  }
  return state;
}

export function read(rest, overrides = {}) {
  return pipeline(rest).run({}, overrides);
}

/** Answers `?after=N` with the one record N + 1, up to `last`. */
export function countTo(last) {
  return ({ query }) => {
    const number = Number(query.after ?? 0) + 1;
    return { json: { items: [number], next: number < last ? String(number) : null } };
  };
}

export function numbers(from, to) {
  return Array.from({ length: to - from + 1 }, (_, index) => String(from + index));
}
