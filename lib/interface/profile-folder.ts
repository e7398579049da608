import { hash } from "node:crypto";
import { EXACT_NUMBER_KEY } from "../record/json-schema.ts";
import type { Bundle } from "./profile.ts";
import { isPlainObject } from "./validate.ts";

export const COMPANY_FILE = "company.json";

/** Every path that `interfaceFile` can give. */
export const INTERFACE_FILE = /^interfaces\/[a-z\d_-]+\.json$/;

/** A name that is safe and distinct on every file system, also one that ignores case. */
function interfaceFile(pipeline: string): string {
  const fitted = pipeline
    .toLowerCase()
    .replace(/[^a-z\d_-]+/g, "-")
    .slice(0, 60);
  const isFit = fitted === pipeline && !/^(?:con|prn|aux|nul|com\d|lpt\d)$/.test(pipeline);
  return `interfaces/${isFit ? fitted : `${fitted}-${hash("sha256", pipeline).slice(0, 8)}`.replace(/^-+/, "")}.json`;
}

const { rawJSON } = JSON as JSON & { rawJSON(text: string): unknown };

/** A number in a `schema` that a double would change is written with its own digits again. */
function withDigits(_key: string, value: unknown): unknown {
  const spelling = isPlainObject(value) ? value[EXACT_NUMBER_KEY] : undefined;
  return typeof spelling === "string" && /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(spelling)
    ? rawJSON(spelling)
    : value;
}

/** A bundle as the files of a folder, by path. The same bundle always gives the same text. */
export function folderFiles(bundle: Bundle): Map<string, string> {
  const files = new Map<string, string>();
  const pipelines = bundle.pipelines.map(({ name, document, ...rest }) => {
    const file = interfaceFile(name);
    files.set(file, `${JSON.stringify(document, withDigits, 2)}\n`);
    return { name, file, ...rest };
  });
  return files.set(COMPANY_FILE, `${JSON.stringify({ ...bundle, pipelines }, null, 2)}\n`);
}
