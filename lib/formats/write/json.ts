import type { Rows } from "./writer.ts";

export async function* writeJsonl(rows: Rows): AsyncGenerator<string> {
  for await (const batch of rows) {
    if (batch.length > 0) yield `${batch.join("\n")}\n`;
  }
}

/** One array, with a record on each line. */
export async function* writeJson(rows: Rows): AsyncGenerator<string> {
  let isOpen = false;
  for await (const batch of rows) {
    if (batch.length === 0) continue;
    yield `${isOpen ? "," : "["}\n${batch.join(",\n")}`;
    isOpen = true;
  }
  yield isOpen ? "\n]\n" : "[]\n";
}
