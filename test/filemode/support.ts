import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { derivedDeadLetterPath } from "../../lib/engine/files/dead-letter-sink.ts";
import { runFiles } from "../../lib/engine/files/run-files.ts";
import { folderWith, jsonl } from "../support/folder.ts";

export const MES = { name: "mes", version: "v1" };
export const GOOD = '{"id":"a","qty":1.50,"10":9007199254740993}';
export const BAD = '{"ticket": "t", "qty": 1e400}';

/** A folder with an interface that wants an id, its allowlist, and an input of one good and one bad record. */
export function project(files = {}, fields = {}) {
  const folder = folderWith({
    "mes.json": { ...MES, record_id_paths: ["/id"], record_id_policy: "strict", ...fields },
    "lax.json": MES,
    "system/contracts/reference/allowlist.json": { allowlist: [MES] },
    "in.jsonl": jsonl([GOOD, BAD]),
    ...files,
  });
  const at = (name) => (name.startsWith("/") ? name : `${folder}/${name}`);
  const read = (name) => readFileSync(at(name), "utf8");
  const place = ({ kind = "file", path, table = "dead_letters" }) => ({ kind, path: at(path), table });
  const warnings = [];

  /** Runs in this process. Paths start at the folder. */
  function start({ using = "mes.json", output = "out.jsonl", input = "in.jsonl", dlq = {}, replay, ...more } = {}) {
    return runFiles({
      interfacePath: at(using),
      allowlistPath: at("system/contracts/reference/allowlist.json"),
      output: at(output),
      deadLetters: place({ path: derivedDeadLetterPath(output, dlq.kind ?? "file"), ...dlq }),
      replay: replay && place(replay),
      input: replay || !input ? undefined : at(input),
      runs: 1,
      intervalSeconds: 0,
      signal: new AbortController().signal,
      warn: (issue) => warnings.push(issue),
      ...more,
    });
  }

  return {
    folder,
    at,
    read,
    warnings,
    start,
    run: async (options) => (await Array.fromAsync(start(options))).at(-1).counts,
    lines: (name) =>
      read(name)
        .split("\n")
        .filter(Boolean)
        .map((line) => JSON.parse(line)),
    /** Every file with its content, to show that nothing changed. */
    snapshot: () =>
      readdirSync(folder, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map(({ parentPath, name }) => [join(parentPath, name), readFileSync(join(parentPath, name), "latin1")]),
  };
}
