import { join } from "node:path";
import { inspect } from "../../lib/engine/inspect/index.ts";
import { sourceContext } from "../../lib/sources/open.ts";
import { folderWith, jsonl } from "../support/folder.ts";

export function inspectFile(name, content, { maxRows, ...contract } = {}) {
  const input = join(folderWith({ [name]: content }), name);
  return inspect({ ...contract, driver: { kind: "file", input } }, sourceContext(), { maxRows });
}

export function inspectRecords(records, options) {
  return inspectFile("records.jsonl", jsonl(records), options);
}

export function times(count, make) {
  return Array.from({ length: count }, (_, index) => make(index));
}

export function fieldOf(report, path) {
  return report.fields.find((field) => field.path === path);
}
