import { once } from "node:events";
import { AtomicFile } from "../../lib/base/atomic-file.ts";
import { RootlineError } from "../../lib/base/errors.ts";
import { writeFormatOf } from "../../lib/formats/write/formats.ts";
import { exportDeadLetters } from "../../lib/ops/dead-letters/export.ts";
import type { Download } from "../../lib/ops/download.ts";
import { exportRecords } from "../../lib/ops/records/export.ts";
import { exportKeyed } from "../../lib/ops/records/export-keyed.ts";
import type { Session } from "../../lib/ops/session.ts";
import type { ExportFlags } from "../commands/export.ts";
import { interruptSignal } from "../interrupt.ts";
import { warn } from "../print.ts";
import { withSession } from "../session.ts";

async function save(bytes: AsyncIterable<Uint8Array>, path: string): Promise<void> {
  const signal = interruptSignal();
  await using file = await AtomicFile.create(path);
  for await (const chunk of bytes) {
    signal.throwIfAborted();
    await file.write(chunk);
  }
  await file.publish();
}

async function pour(bytes: AsyncIterable<Uint8Array>): Promise<void> {
  for await (const chunk of bytes) if (!process.stdout.write(chunk)) await once(process.stdout, "drain");
}

function start(
  session: Session,
  company: string,
  pipelines: string[],
  { deadLetters, format, shape, output }: ExportFlags,
): Promise<Download> {
  const [pipeline = "", ...more] = pipelines;
  const chosenFormat = format ?? writeFormatOf(output ?? "");
  if (shape === "keyed" && !deadLetters && (chosenFormat ?? "json") === "json")
    return exportKeyed(session, { company, pipelines });
  if (shape === "keyed")
    throw new RootlineError("EXPORT_INVALID", "--shape keyed writes records as json, and nothing else.", {
      kind: "invalid",
    });
  if (more.length > 0)
    throw new RootlineError("EXPORT_INVALID", "Name one pipeline, or add --shape keyed.", { kind: "invalid" });
  const input = { company, pipeline, shape, format: chosenFormat };
  return deadLetters ? exportDeadLetters(session, input) : exportRecords(session, input);
}

export function exportPipeline(company: string, pipelines: string[], flags: ExportFlags): Promise<void> {
  return withSession(async (session) => {
    const { bytes, warnings } = await start(session, company, pipelines, flags);
    await (flags.output === undefined || flags.output === "-" ? pour(bytes) : save(bytes, flags.output));
    warnings.forEach(warn);
  });
}
