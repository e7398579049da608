import { once } from "node:events";
import { AtomicFile } from "../../lib/base/atomic-file.ts";
import { writeFormatOf } from "../../lib/formats/write/formats.ts";
import { exportDeadLetters } from "../../lib/ops/dead-letters/export.ts";
import { exportRecords } from "../../lib/ops/records/export.ts";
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

export function exportPipeline(
  company: string,
  pipeline: string,
  { deadLetters, format, shape, output = "-" }: ExportFlags,
): Promise<void> {
  return withSession(async (session) => {
    const input = { company, pipeline, shape, format: format ?? writeFormatOf(output) };
    const { bytes, warnings } = await (deadLetters ? exportDeadLetters(session, input) : exportRecords(session, input));
    await (output === "-" ? pour(bytes) : save(bytes, output));
    warnings.forEach(warn);
  });
}
