import type { Alert } from "../../store/alerts/outbox.ts";
import type { Trouble } from "../../store/alerts/states.ts";
import type { SinkState } from "../../store/sinks/select.ts";
import type { Finding } from "../health/assess.ts";
import type { PipelineHealth } from "../health/list.ts";

type Watched = Pick<PipelineHealth, "driverKind" | "health" | "activeRun" | "schedule">;

export interface Change {
  troubles: Trouble[];
  alerts: Pick<Alert, "event" | "message">[];
}

const TROUBLES: Trouble[] = ["failed", "overdue", "drifted"];

/** A sink retries by itself and loses nothing, so a receiver's restart is no news. */
const SINK_PATIENCE_MS = 60_000;

function troubleOf({ level, code }: Finding, { driverKind }: Watched): Trouble | undefined {
  if (code === "OVERDUE") return "overdue";
  if (code === "SCHEMA_DRIFT") return "drifted";
  // A push may be a single record, and its sender is told of the reject.
  if (code === "MANY_REJECTS" && driverKind === "push") return undefined;
  return level === "red" ? "failed" : undefined;
}

/** A run that was cancelled, or is still going, does not show that the pipeline works again. */
function isUndecided({ health, activeRun, schedule }: Watched): boolean {
  const isRunning = activeRun?.status === "running" && !schedule?.continuous;
  return isRunning || health.findings.some(({ code }) => code === "CANCELLED");
}

/** Drift stops no data, so its end is no recovery. */
function stopsData(trouble: Trouble): boolean {
  return trouble !== "drifted";
}

/** The alerts that a pipeline's health calls for, given the troubles that have been told of. */
export function changeOf(pipeline: Watched, told: readonly Trouble[]): Change {
  const { findings, sentence } = pipeline.health;
  const findingOf = (trouble: Trouble): Finding | undefined =>
    findings.find((finding) => troubleOf(finding, pipeline) === trouble);
  const lingers = (trouble: Trouble): boolean => told.includes(trouble) && stopsData(trouble) && isUndecided(pipeline);
  const troubles = TROUBLES.filter((trouble) => findingOf(trouble) || lingers(trouble));
  const alerts: Change["alerts"] = troubles
    .filter((trouble) => !told.includes(trouble))
    .map((event) => ({ event, message: findingOf(event)?.sentence ?? sentence }));
  if (told.some(stopsData) && !troubles.some(stopsData)) alerts.unshift({ event: "recovered", message: sentence });
  return { troubles, alerts };
}

/** The alert that a sink's state calls for. A pause or an edit ends its retries, but only a delivery is a recovery. */
export function sinkAlerts(sink: SinkState, isToldFailed: boolean): Change["alerts"] {
  const { failingSince, lastError, lastErrorAt, lastDeliveredAt } = sink;
  if (isToldFailed) {
    const hasRecovered = lastDeliveredAt && (!lastErrorAt || lastDeliveredAt > lastErrorAt);
    return hasRecovered ? [{ event: "sink_recovered", message: "It is delivering again." }] : [];
  }
  if (!failingSince || !lastErrorAt || lastErrorAt.getTime() - failingSince.getTime() < SINK_PATIENCE_MS) return [];
  // The error's text may quote a record, which must not reach a chat channel.
  const message = `Its records wait, and none is lost. Its page has the details of ${lastError?.code ?? "the error"}.`;
  return [{ event: "sink_failed", message }];
}
