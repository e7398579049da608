import { stat } from "node:fs/promises";
import { RootlineError } from "../../lib/base/errors.ts";
import type { InspectSubject } from "../../lib/engine/inspect/index.ts";
import { restOf } from "../../lib/engine/inspect/proposal.ts";
import type { DriverDocument } from "../../lib/engine/inspect/report.ts";
import { MAX_DOCUMENT_BYTES, readDocument } from "../../lib/interface/document.ts";
import { isPlainObject } from "../../lib/interface/validate.ts";
import { parseInterface } from "../../lib/sources/parse-interface.ts";
import type { InspectFlags } from "../commands/inspect.ts";
import { readOptionsOf } from "../read-flags.ts";

function refusal(message: string): RootlineError {
  return new RootlineError("INSPECT_INVALID", message, { kind: "invalid" });
}

/** A YAML file can only be an interface. A JSON file is one if it has a name or version and a key of interfaces alone. */
async function interfaceIn(path: string): Promise<InspectSubject | undefined> {
  const isYaml = /\.ya?ml$/i.test(path);
  const stats = isYaml || /\.json$/i.test(path) ? await stat(path).catch(() => undefined) : undefined;
  if (!stats?.isFile() || stats.size > MAX_DOCUMENT_BYTES) return undefined;
  const document = await readDocument(path).catch((error: unknown) => (isYaml ? Promise.reject(error) : undefined));
  const isInterface =
    isPlainObject(document) &&
    ("name" in document || "version" in document) &&
    (isPlainObject(document.driver) || "record_id_paths" in document);
  if (!isYaml && !isInterface) return undefined;
  await parseInterface(document, path);
  const subject = document as InspectSubject;
  return { ...subject, driver: subject.driver ?? {} };
}

/** The line is not quoted in the error, as it may hold a token. */
function headerEntry(line: string): [string, string] {
  const [, name, value = ""] = /^([\w-]+):\s*(.*)$/.exec(line) ?? [];
  if (!name) throw refusal('A --header must be written as "Name: value".');
  return [name, value];
}

function withFlags(driver: DriverDocument, flags: InspectFlags): DriverDocument {
  const rest = restOf(driver);
  const options = readOptionsOf(flags, flags.format);
  if (!rest) {
    if (flags.header) throw refusal("--header applies only to a URL. Remove it.");
    return { ...driver, ...options };
  }
  const { format = rest.response_format, items_pointer = rest.items_pointer, ...others } = options;
  const headers = flags.header
    ? { ...rest.headers, ...Object.fromEntries(flags.header.map(headerEntry)) }
    : rest.headers;
  return { ...driver, rest: { ...rest, headers, response_format: format, items_pointer, ...others } };
}

/** What the argument and the flags of `rootline inspect` stand for. `--format` says that a file holds data. */
export async function subjectOf(source: string, flags: InspectFlags): Promise<InspectSubject> {
  const isUrl = /^https?:\/\//i.test(source);
  if (!isUrl && /^[a-z][a-z\d+.-]+:\/\//i.test(source)) {
    throw refusal(
      "Only HTTP and HTTPS URLs can be inspected directly. For a database or a stream, inspect an interface file that holds its driver.",
    );
  }
  const driver = isUrl ? { kind: "rest", rest: { url: source } } : { kind: "file", input: source };
  const subject = (isUrl || flags.format ? undefined : await interfaceIn(source)) ?? { driver };
  return {
    ...subject,
    ...(flags.name !== undefined && { name: flags.name }),
    driver: withFlags(subject.driver, flags),
  };
}
