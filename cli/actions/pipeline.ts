import { RootlineError } from "../../lib/base/errors.ts";
import { readDocument } from "../../lib/interface/document.ts";
import { describeSchedule, type Schedule } from "../../lib/interface/schedule.ts";
import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { deletePipeline } from "../../lib/ops/pipelines/delete.ts";
import { getPipeline, listPipelines, type PipelineStatus } from "../../lib/ops/pipelines/list.ts";
import { withAbsolutePaths } from "../../lib/ops/pipelines/paths.ts";
import { pausePipeline, resumePipeline } from "../../lib/ops/pipelines/pause.ts";
import { cancelRun } from "../../lib/ops/runs/cancel.ts";
import { parseInterface } from "../../lib/sources/parse-interface.ts";
import type { AddFlags } from "../commands/pipeline.ts";
import type { JsonFlag } from "../flags.ts";
import { note, print, printTable } from "../print.ts";
import { localTime, report } from "../report.ts";
import { withSession } from "../session.ts";
import { leftInStore } from "./stored-records.ts";

function scheduleFrom({
  every,
  cron,
  timezone,
  continuous,
  jitter,
  maxRuns,
  onDemand,
}: AddFlags): Schedule | null | undefined {
  if (onDemand) return null;
  const schedule = { every, cron, timezone, continuous, jitter, max_runs: maxRuns };
  return Object.values(schedule).some((value) => value !== undefined) ? schedule : undefined;
}

export async function add(company: string, file: string, flags: AddFlags): Promise<void> {
  const given = await readDocument(file);
  const spec = await parseInterface(given, file);
  const document = withAbsolutePaths(given, spec, process.cwd());
  const input = { company, document, name: flags.name, approve: flags.approve, schedule: scheduleFrom(flags) };
  const added = await withSession(async (session) => {
    const warnings = await leftInStore(session, { company, pipeline: flags.name ?? spec.name, document }, spec);
    const pipeline = await addPipeline(session, input);
    for (const warning of warnings) note(`Warning: ${warning}`);
    return pipeline;
  });
  report(flags, added, ({ created, name, schedule, secrets }) => {
    print(`${created ? "Added" : "Updated"} ${name} (${describeSchedule(schedule)}).`);
    if (secrets.length > 0) note(`Its credentials are kept as the secrets ${secrets.join(", ")}.`);
    if (created && !schedule) note(`Run it with: rootline pipeline run ${company} ${name}`);
  });
}

function rowOf({
  name,
  activeRun,
  lastRun,
  paused,
  schedule,
  recordCount,
  openDeadLetters,
  nextRunAt,
}: PipelineStatus): (string | number)[] {
  const status = (activeRun ?? lastRun)?.status ?? "not yet run";
  const next = paused ? "paused" : localTime(nextRunAt);
  return [name, status, recordCount, openDeadLetters, localTime(lastRun?.finishedAt), next, describeSchedule(schedule)];
}

export async function list(company: string, flags: JsonFlag): Promise<void> {
  report(flags, await withSession((session) => listPipelines(session, { company })), (pipelines) => {
    if (pipelines.length === 0)
      note(`There are no pipelines yet. Add one with: rootline pipeline add ${company} INTERFACE_FILE --approve`);
    else
      printTable(
        ["PIPELINE", "STATUS", "RECORDS", "DEAD LETTERS", "LAST RUN", "NEXT RUN", "SCHEDULE"],
        pipelines.map(rowOf),
      );
  });
}

export function cancel(company: string, pipeline: string): Promise<void> {
  return withSession(async (session) => {
    const { activeRun } = await getPipeline(session, { company, pipeline });
    if (!activeRun) throw new RootlineError("RUN_ENDED", `${pipeline} is not running.`);
    await cancelRun(session, { company, run: activeRun.id });
    print(`Cancelled run ${activeRun.id}.`);
  });
}

export async function pause(company: string, pipeline: string): Promise<void> {
  await withSession((session) => pausePipeline(session, { company, pipeline }));
  print(`Paused ${pipeline}.`);
}

export async function resume(company: string, pipeline: string): Promise<void> {
  await withSession((session) => resumePipeline(session, { company, pipeline }));
  print(`Resumed ${pipeline}.`);
}

export async function remove(company: string, pipeline: string, { confirm }: { confirm: string }): Promise<void> {
  await withSession((session) => deletePipeline(session, { company, pipeline, confirm }));
  print(`Deleted ${pipeline}.`);
}
