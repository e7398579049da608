import { isAbsolute, resolve } from "node:path";
import { mapStrings, referencesIn } from "../../interface/references.ts";
import type { PlainJson } from "../../record/exact-json.ts";
import { parsePointer, plainAt } from "../../record/pointer.ts";
import { localFiles } from "../../sources/local-files.ts";
import type { Interface } from "../../sources/parse-interface.ts";

/** A copy of an interface's document whose relative paths start at `folder`, so that it reads the same from anywhere. */
export function withAbsolutePaths<Document>(document: Document, spec: Interface, folder: string): Document {
  const copy = structuredClone(document);
  for (const { pointer, path } of localFiles(spec)) {
    if (path === "-" || path.startsWith("${") || isAbsolute(path)) continue;
    const steps = parsePointer(pointer);
    Object.assign(plainAt(copy as PlainJson, steps.slice(0, -1)) ?? {}, {
      [steps.at(-1) ?? ""]: resolve(folder, path),
    });
  }
  return mapStrings(copy, (text, pointer) =>
    pointer.startsWith("/driver/") ? withAbsoluteFileReferences(text, folder) : text,
  );
}

export function withAbsoluteFileReferences(text: string, folder: string): string {
  return referencesIn(text)
    .filter(({ kind }) => kind === "file")
    .reduceRight(
      (rest, { name, start, end }) => `${rest.slice(0, start)}\${file:${resolve(folder, name)}}${rest.slice(end)}`,
      text,
    );
}
