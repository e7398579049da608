import { basename } from "node:path";
import type { ReadOptions } from "../../formats/read/options.ts";
import type { PlainJson } from "../../record/exact-json.ts";
import { isPointer, parsePointer, plainAt } from "../../record/pointer.ts";
import type { RestDocument } from "./api-probe.ts";
import type { DriverDocument, FieldReport, InterfaceDocument } from "./report.ts";

/** A contract is meant to be small: each required field is one more reason to reject a later record. */
const MOST_REQUIRED = 8;

/** Below this many records, a field that is never empty says little about the records to come. */
const ENOUGH_ROWS = 20;

export function restOf(driver: DriverDocument): RestDocument | undefined {
  return driver.kind === "rest" ? (driver.rest as RestDocument) : undefined;
}

/** Only plain words are taken from a URL's path, since another step may be an id or a token. */
function nameIn(url: string): string | undefined {
  const { pathname = "", hostname = "" } = URL.parse(url) ?? {};
  const steps = pathname.split("/").map((step) => step.replace(/\..*/, ""));
  return steps.findLast((step) => /^[a-z_-]{2,24}$/.test(step)) ?? hostname.split(".").at(-2)?.replace(/^\d+$/, "api");
}

function subjectOf(driver: DriverDocument): string {
  function text(pointer: string): string | undefined {
    const value = plainAt(driver as PlainJson, parsePointer(pointer));
    return typeof value === "string" ? value : undefined;
  }
  const [url, file] = [text("/rest/url"), text("/input") ?? text("/upload")];
  if (url !== undefined) return nameIn(url) ?? "api";
  if (file !== undefined) return basename(file).replace(/(?:\.[A-Za-z]\w{1,6})+$/, "");
  const table = /\bfrom\s+(?:\S+\.)?([^\s(),;]+)/i.exec(text("/db/query") ?? "")?.[1];
  return table ?? text("/stream/kafka/topic") ?? text("/stream/nats/stream") ?? "";
}

/** A name for the interface, after the file, URL, table, topic or stream. */
export function nameFor(driver: DriverDocument): string {
  const words = subjectOf(driver)
    .normalize()
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu);
  return words?.join("-").slice(0, 60).toWellFormed() || "source";
}

/** Fixes what was detected, so that later reads guess nothing. UTF-8 is left open: the sample may be all ASCII. */
export function withDetected(driver: DriverDocument, { encoding, ...detected }: ReadOptions): DriverDocument {
  const found = { ...detected, encoding: encoding === "utf-8" ? undefined : encoding };
  // People drop files that were saved in many ways, so an upload keeps only the place of its records.
  if (driver.upload !== undefined)
    return { ...driver, items_pointer: driver.items_pointer ?? (found.items_pointer || undefined) };
  if (driver.kind === "file") return { ...driver, ...found, encoding: driver.encoding ?? found.encoding };
  const rest = restOf(driver);
  if (rest?.response_format !== "auto") return driver;
  const { format = "auto", items_pointer, ...options } = found;
  return {
    ...driver,
    rest: { ...rest, ...options, response_format: format, items_pointer: items_pointer || rest.items_pointer },
  };
}

function requiredPaths(id: string[], fields: FieldReport[], isRepresentative: boolean): string[] {
  const filled = fields.filter(
    ({ path, empty, distinct }) =>
      empty === 0 && distinct > 0 && isPointer(path) && path.lastIndexOf("/") === 0 && path !== "/*",
  );
  return [...new Set([...id, ...(isRepresentative ? filled.map(({ path }) => path) : [])])].slice(0, MOST_REQUIRED);
}

export interface Findings {
  driver: DriverDocument;
  id: string[];
  fields: FieldReport[];
  rows: number;
  isComplete: boolean;
}

/** The given interface, with what it left open filled in. An id that it names stays. */
export function propose(
  given: InterfaceDocument,
  { driver, id, fields, rows, isComplete }: Findings,
): InterfaceDocument {
  const hasId = Array.isArray(given.record_id_paths) && given.record_id_paths.length > 0;
  if (hasId) return { ...given, driver };
  const required = requiredPaths(id, fields, isComplete && rows >= ENOUGH_ROWS);
  return {
    ...given,
    driver,
    ...(id.length > 0 && { record_id_paths: id, record_id_policy: given.record_id_policy ?? "strict" }),
    required_paths: given.required_paths ?? (required.length > 0 ? required : undefined),
  };
}
