import { randomBytes } from "node:crypto";
import { stat } from "node:fs/promises";
import type { Issue } from "../../base/errors.ts";
import type { ReadOptions } from "../../formats/read/options.ts";
import { Contract } from "../../record/contract.ts";
import type { Counts } from "../../record/counts.ts";
import { openSource } from "../../sources/open.ts";
import { parseInterface } from "../../sources/parse-interface.ts";
import type { Source, SourceContext } from "../../sources/source.ts";
import { firstRows } from "../first-rows.ts";
import { type RunResult, run } from "../run.ts";
import { withoutRepeats } from "../warnings.ts";
import { withoutIds } from "../without-ids.ts";
import { probeApi, withPageCap } from "./api-probe.ts";
import { findItemsPointer } from "./items.ts";
import { restOf } from "./proposal.ts";
import type { DriverDocument, InterfaceDocument } from "./report.ts";
import { Survey } from "./survey.ts";

export interface InspectOptions {
  /** How many records to read at most. Giving it lifts the cap on an API's pages. */
  maxRows?: number;
  /** How long to read at most. */
  maxMs?: number;
  onProgress?(counts: Counts): void;
}

export interface Sample {
  /** The driver that it was read with: the given one, with the place of the records and the paging that were found. */
  driver: DriverDocument;
  detected: ReadOptions;
  paging: string | null;
  survey: Survey;
  counts: Counts;
  incomplete: string | null;
  warnings: Issue[];
}

const FILE_ROWS = 1_000_000;

/** Other sources are somebody's live system, so they are read more sparingly. */
const LIVE_ROWS = 10_000;
const API_PAGES = 20;

async function readInto(
  document: InterfaceDocument,
  survey: Survey,
  context: SourceContext,
  options: InspectOptions,
): Promise<RunResult> {
  const rest = restOf(document.driver);
  const pages = options.maxRows ?? API_PAGES;
  const driver = rest ? { ...document.driver, rest: withPageCap(rest, pages) } : document.driver;
  const definition = await parseInterface({ ...document, driver });
  const maxRows = options.maxRows ?? ("input" in driver ? FILE_ROWS : LIVE_ROWS);
  function open(signal: AbortSignal): Source {
    const peek = (stop: AbortSignal): Source => openSource(definition, { ...context, signal: stop });
    const source = firstRows(peek, signal, { maxRows, maxMs: options.maxMs });
    return definition.record_id_paths.length > 0 ? source : withoutIds(source);
  }
  // Redacted values stay hidden here too. Their hashes are kept nowhere, so any key will do.
  const contract = await Contract.compile(definition, () => randomBytes(32));
  const result = await run({ open, contract, target: survey, signal: context.signal, onProgress: options.onProgress });
  const isCapped = result.incomplete?.includes("max_pages");
  return isCapped ? { ...result, incomplete: `Only the first ${pages} pages were read.` } : result;
}

async function readOnce(document: InterfaceDocument, outer: SourceContext, options: InspectOptions): Promise<Sample> {
  const warnings: Issue[] = [];
  const warn = withoutRepeats((issue) => warnings.push(issue));
  const detected: ReadOptions = {};
  const onDetect = (settings: ReadOptions): void => void Object.assign(detected, settings);
  const context: SourceContext = { ...outer, mode: "peek", checkpoint: null, warn, onDetect };

  const rest = restOf(document.driver);
  const api = rest && (await probeApi(rest, context));
  const driver = api ? { ...document.driver, rest: api.rest } : document.driver;
  const survey = new Survey(warn);
  const result = await readInto({ ...document, driver }, survey, context, options);
  const incomplete = result.incomplete ?? api?.incomplete ?? null;
  return { driver, detected, paging: api?.paging ?? null, survey, counts: result.counts, incomplete, warnings };
}

/** Standard input and other pipes give their content only once. A glob has no status of its own. */
async function canReadAgain({ kind, input, upload }: DriverDocument): Promise<boolean> {
  if (upload !== undefined) return true;
  if (kind !== "file" || typeof input !== "string" || input === "-") return false;
  const stats = await stat(input).catch(() => undefined);
  return !stats || stats.isFile() || stats.isDirectory();
}

/** Reads the start of a source. A file that turns out to be a wrapper around a list is read again, for that list. */
export async function readSample(
  document: InterfaceDocument,
  context: SourceContext,
  options: InspectOptions,
): Promise<Sample> {
  const outer = await readOnce(document, context, options);
  const isWrapper = outer.warnings.some(({ code }) => code === "ITEMS_POINTER_UNSET");
  if (!isWrapper || !(await canReadAgain(outer.driver))) return outer;
  const guesses: Issue[] = [];
  const items_pointer = findItemsPointer(outer.survey.firstText ?? "", (issue) => guesses.push(issue));
  if (!items_pointer) return outer;
  const inner = await readOnce({ ...document, driver: { ...outer.driver, items_pointer } }, context, options);
  return { ...inner, detected: { ...inner.detected, items_pointer }, warnings: [...guesses, ...inner.warnings] };
}
