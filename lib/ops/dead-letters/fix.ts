import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { type Forecast, type Trial, tryFix } from "../../engine/store/try-fix.ts";
import { parseExact } from "../../record/exact-json.ts";
import { isUnreadable } from "../../record/item.ts";
import { isSameContent, type Payload } from "../../record/payload.ts";
import { parseInterface } from "../../sources/parse-interface.ts";
import { saveFix } from "../../store/dead-letters/status.ts";
import { currentAsOf, selectVersions } from "../../store/records/read-log.ts";
import { queueRun } from "../../store/runs/queue.ts";
import { requireRun } from "../runs/get.ts";
import { actorName } from "../session.ts";
import { type CompanyScope, companyVerb } from "../verb.ts";
import { type Draft, draftOf, withPlaces } from "./draft.ts";
import { assertOpen, deadLetterId, requireDeadLetter } from "./get.ts";
import { type LeftBeside, leftBeside } from "./left-beside.ts";
import { type PlacedIssue, placeErrors } from "./places.ts";

/** What a replay would do. It holds no payload, which would show what the redaction key makes of a value. */
export interface Verdict {
  result: Forecast["result"];
  recordId: string | null;
  /** Why it would be rejected, or else its warnings. */
  issues: PlacedIssue[];
  /** Set when the fix may leave the original stored under another id. */
  beside?: LeftBeside;
}

export interface FixStart {
  /** The dead letter's own errors, placed in the original. */
  errors: PlacedIssue[];
  /** Null when it is closed, too large to edit, or of a pipeline of binary records. */
  draft: (Draft & { verdict: Verdict }) | null;
}

const MOST_DRAFT_CHARACTERS = 1_000_000;
const LACKS_A_FIELD = ["MISSING_REQUIRED_PATH", "RECORD_ID_STRICT_PATHS_UNRESOLVED"];

const fixFields = z.strictObject({
  id: deadLetterId,
  text: z
    .string()
    .refine((text) => text.isWellFormed(), "It holds half a surrogate pair. Write that as an escape, or remove it.")
    .describe("The corrected payload: JSON, or plain text for a pipeline of text records."),
});

async function trialOf(scope: CompanyScope, id: number, locked = false): Promise<Trial> {
  const { letter, pipeline } = await requireDeadLetter(scope, id, { locked });
  return { sql: scope.sql, pipeline, letter, spec: await parseInterface(pipeline.document) };
}

/** The kind of record that the dead letter should have been. */
function wantedKind({ spec, letter }: Trial): Payload["kind"] {
  const named = spec.payload_format === "unknown" ? spec.driver.kind : spec.payload_format;
  if (named === "text") return "Text";
  if (named === "binary") return "Binary";
  if (named === "json") return "Json";
  if (letter.origin.metadata.content_type === "text/plain") return "Text";
  return isUnreadable(letter.errors) ? "Json" : letter.payload.kind;
}

function typed(trial: Trial, text: string): Payload {
  return { kind: wantedKind(trial) === "Text" ? "Text" : "Json", text };
}

function forecastOf(trial: Trial, text: string): Promise<Forecast> {
  return tryFix(trial, typed(trial, text));
}

async function verdictOf(trial: Trial, text: string): Promise<Verdict> {
  const forecast = await forecastOf(trial, text);
  const issues = "errors" in forecast ? forecast.errors : "warnings" in forecast ? forecast.warnings : [];
  const recordId = "recordId" in forecast ? forecast.recordId : null;
  const { result } = forecast;
  const beside = recordId === null || result === "superseded" ? undefined : await leftBeside(trial, recordId);
  return { result, recordId, issues: placeErrors(issues, text, trial.spec.record_id_paths), beside };
}

async function knownColumns({ sql, pipeline, letter }: Trial): Promise<string[] | undefined> {
  if (!letter.origin.metadata.tabular || letter.payload.kind === "Json") return undefined;
  const where = currentAsOf(sql, pipeline.headSeq);
  const [newest] = await selectVersions(sql, pipeline.id, { where, order: "newest", limit: 1 });
  const record = newest?.payload?.kind === "Json" ? parseExact(newest.payload.text) : undefined;
  return record instanceof Map ? [...record.keys()] : [];
}

async function startDraft(trial: Trial): Promise<FixStart["draft"]> {
  const { status, fix, payload, errors } = trial.letter;
  const start = fix ?? payload;
  const kind = wantedKind(trial);
  const size = start.kind === "Binary" ? start.bytes.length : start.text.length;
  if (status !== "open" || kind === "Binary" || size > MOST_DRAFT_CHARACTERS) return null;
  const draft = draftOf(start, errors, { kind, columns: await knownColumns(trial) });
  const { issues } = await verdictOf(trial, draft.text);
  const lacking = issues.flatMap(({ code, path }) => (LACKS_A_FIELD.includes(code) && path) || []);
  const text = withPlaces(draft.text, lacking);
  return { ...draft, text, verdict: await verdictOf(trial, text) };
}

export const draftFix = companyVerb({
  name: "dead_letter.draft",
  summary: "Propose a starting point for a dead letter's fix, and say where its errors lie.",
  needs: "viewer",
  input: z.strictObject({ id: deadLetterId }),
  async run(scope, { id }): Promise<FixStart> {
    const trial = await trialOf(scope, id);
    const { payload, errors } = trial.letter;
    const text = payload.kind === "Binary" ? "null" : payload.text;
    return { errors: placeErrors(errors, text, trial.spec.record_id_paths), draft: await startDraft(trial) };
  },
});

export const checkFix = companyVerb({
  name: "dead_letter.check",
  summary: "Say what a replay would make of a corrected payload. It changes nothing.",
  needs: "operator",
  input: fixFields,
  async run(scope, { id, text }): Promise<Verdict> {
    const trial = await trialOf(scope, id);
    assertOpen(trial.letter);
    return verdictOf(trial, text);
  },
});

function refused(forecast: Forecast): RootlineError {
  if (forecast.result === "rejected") {
    return new RootlineError("FIX_REJECTED", "The contract rejects this fix too.", {
      kind: "invalid",
      issues: forecast.errors,
    });
  }
  const message = "The pipeline's filter leaves this record out. Discard the dead letter instead.";
  return new RootlineError("FIX_FILTERED", message, { kind: "invalid" });
}

export const fixDeadLetter = companyVerb({
  name: "dead_letter.fix",
  summary:
    "Keep a corrected payload beside a dead letter's original, and queue its replay. The fix must pass the contract.",
  needs: "operator",
  input: fixFields,
  async run(scope, { id, text }) {
    const trial = await trialOf(scope, id, true);
    const { letter, pipeline } = trial;
    assertOpen(letter);
    const forecast = await forecastOf(trial, text);
    if (!("payload" in forecast)) throw refused(forecast);
    const isEdited = isUnreadable(letter.errors) || !isSameContent(typed(trial, text), letter.payload);
    await saveFix(scope.sql, id, isEdited ? forecast.payload : null);
    const selection = { ids: [id], total: 1 };
    const request = {
      pipelineId: pipeline.id,
      startedBy: actorName(scope.actor),
      selection,
      attached: scope.executesRuns,
    };
    return requireRun(scope, (await queueRun(scope.sql, request)).id);
  },
  audit: ({ id }, run) => ({ subject: run.pipeline, details: { dead_letter: id, run: run.id } }),
});
