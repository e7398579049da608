import { resolve } from "node:path";
import { mapStrings, referencesIn, stringsOf } from "../../interface/references.ts";
import { connectionOf, kindOf } from "../../sinks/kinds.ts";
import type { LocalFile } from "../../sources/local-files.ts";
import type { SinkDocument } from "../../store/sinks/select.ts";
import { withAbsoluteFileReferences } from "../pipelines/paths.ts";

export function sinkFiles(document: SinkDocument): LocalFile[] {
  const { filePointers = [] } = kindOf(document);
  return stringsOf(document).flatMap(([pointer, path]) => (filePointers.includes(pointer) ? { pointer, path } : []));
}

/** A copy of a valid sink's document whose relative paths start at `folder`. */
export function withAbsoluteSinkPaths(document: SinkDocument, folder: string): SinkDocument {
  const { filePointers = [] } = kindOf(document);
  const connection = mapStrings(connectionOf(document), (given, pointer) => {
    const text = withAbsoluteFileReferences(given, folder);
    return filePointers.includes(pointer) && referencesIn(text)[0]?.start !== 0 ? resolve(folder, text) : text;
  });
  return { ...document, ...connection } as SinkDocument;
}
