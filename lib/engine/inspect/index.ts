import { randomBytes } from "node:crypto";
import { stat } from "node:fs/promises";
import type { Issue } from "../../base/errors.ts";
import type { ReadOptions } from "../../formats/read/options.ts";
import { maskFor } from "../../interface/credentials.ts";
import { mapStrings, resolveReferences } from "../../interface/references.ts";
import { Contract } from "../../record/contract.ts";
import type { Counts } from "../../record/counts.ts";
import { openSource } from "../../sources/open.ts";
import { driverOf, type Interface, parseInterface } from "../../sources/parse-interface.ts";
import type { Source, SourceContext } from "../../sources/source.ts";
import { type RunResult, run } from "../run.ts";
import { withoutRepeats } from "../warnings.ts";
import { withoutIds } from "../without-ids.ts";
import { probeApi, withPageCap } from "./api-probe.ts";
import { hideCredentials } from "./credentials.ts";
import { findItemsPointer } from "./items.ts";
import { nameFor, propose, restOf, withDetected } from "./proposal.ts";
import type { DriverDocument, InspectReport, InterfaceDocument } from "./report.ts";
import { firstRows } from "./sample.ts";
import { Survey } from "./survey.ts";

/** An interface as it was written, or `{ driver }` alone. */
export type InspectSubject = Partial<InterfaceDocument> & { driver: DriverDocument };

export interface InspectOptions {
  /** How many records to read at most. Giving it lifts the cap on an API's pages. */
  maxRows?: number;
  onProgress?(counts: Counts): void;
}

const FILE_ROWS = 1_000_000;

/** Other sources are somebody's live system, so they are read more sparingly. */
const LIVE_ROWS = 10_000;
const API_PAGES = 20;

async function readSample(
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
    const source = firstRows(openSource(definition, { ...context, signal }), maxRows);
    return definition.record_id_paths.length > 0 ? source : withoutIds(source);
  }
  // Redacted values stay hidden here too. Their hashes are kept nowhere, so any key will do.
  const contract = await Contract.compile(definition, () => randomBytes(32));
  const result = await run({ open, contract, target: survey, signal: context.signal, onProgress: options.onProgress });
  const isCapped = result.incomplete?.includes("max_pages");
  return isCapped ? { ...result, incomplete: `Only the first ${pages} pages were read.` } : result;
}

/** Standard input and other pipes give their content only once. A glob has no status of its own. */
async function canReadAgain({ kind, input }: DriverDocument): Promise<boolean> {
  if (kind !== "file" || typeof input !== "string" || input === "-") return false;
  const stats = await stat(input).catch(() => undefined);
  return !stats || stats.isFile() || stats.isDirectory();
}

/** Records may repeat a credential, as an API that echoes its request does. */
async function masked<Value>(value: Value, { driver }: Interface, context: SourceContext): Promise<Value> {
  const resolved = await resolveReferences(driver, context, "/driver");
  return mapStrings(value, maskFor(resolved, driverOf(driver).filePointers?.(driver)));
}

/**
 * Reads the start of a source without leaving a trace, describes its fields and proposes an interface for it.
 * Warnings go into the report, not to the context.
 */
export async function inspect(
  subject: InspectSubject,
  outer: SourceContext,
  options: InspectOptions = {},
): Promise<InspectReport> {
  const given = { name: nameFor(subject.driver), version: "v1", ...subject };
  const definition = await parseInterface(given);
  const warnings: Issue[] = [];
  const warn = withoutRepeats((issue) => warnings.push(issue));
  let detected: ReadOptions = {};
  function onDetect(settings: ReadOptions): void {
    detected = { ...detected, ...settings };
  }
  const context: SourceContext = { ...outer, mode: "peek", checkpoint: null, warn, onDetect };

  const rest = restOf(given.driver);
  const api = rest && (await probeApi(rest, context));
  const driver = api ? { ...given.driver, rest: api.rest } : given.driver;
  const survey = new Survey(warn);
  const { counts, incomplete = api?.incomplete ?? null } = await readSample(
    { ...given, driver },
    survey,
    context,
    options,
  );

  const isWrapper = warnings.some(({ code }) => code === "ITEMS_POINTER_UNSET") && (await canReadAgain(driver));
  const guesses: Issue[] = [];
  const items_pointer = isWrapper && findItemsPointer(survey.firstText ?? "", (issue) => guesses.push(issue));
  if (items_pointer) {
    const inner = await inspect({ ...given, driver: { ...driver, items_pointer } }, outer, options);
    return { ...inner, detected: { ...inner.detected, items_pointer }, warnings: [...guesses, ...inner.warnings] };
  }

  const fields = survey.fields();
  const id = survey.id.report();
  const proposal = propose(given, {
    driver: survey.hasManyOrigins ? driver : withDetected(driver, detected),
    id: id.paths,
    fields,
    rows: counts.read,
    isComplete: incomplete === null,
  });
  const findings = {
    detected,
    rows: counts.read,
    incomplete,
    filtered: counts.filtered,
    rejected: counts.rejected,
    rejections: [...survey.rejections.values()],
    fields,
    fields_capped: survey.areFieldsCapped,
    id,
    paging: api?.paging ?? null,
    warnings,
  };
  // The round trip drops the keys that were left undefined.
  return JSON.parse(JSON.stringify({ ...(await masked(findings, definition, context)), ...hideCredentials(proposal) }));
}
