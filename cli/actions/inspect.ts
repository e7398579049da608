import { existsSync } from "node:fs";
import { chmod } from "node:fs/promises";
import { AtomicFile } from "../../lib/base/atomic-file.ts";
import { UNLIMITED_REACH } from "../../lib/base/reach.ts";
import { assertKind, assertNotRead } from "../../lib/engine/files/guard.ts";
import { isDevicePath } from "../../lib/engine/files/output.ts";
import { withCredentials } from "../../lib/engine/inspect/credentials.ts";
import { inspect } from "../../lib/engine/inspect/index.ts";
import type { InterfaceDocument } from "../../lib/engine/inspect/report.ts";
import { sourceContext } from "../../lib/sources/open.ts";
import type { InspectFlags } from "../commands/inspect.ts";
import { interruptSignal } from "../interrupt.ts";
import { note, printJson, warn } from "../print.ts";
import { showProgress } from "../progress.ts";
import { printProposal, printReport } from "./inspect-report.ts";
import { subjectOf } from "./inspect-subject.ts";

const OWNER_ONLY = 0o600;

async function save(path: string, document: InterfaceDocument, isSecret: boolean): Promise<void> {
  const text = /\.ya?ml$/i.test(path)
    ? (await import("yaml")).stringify(document, { lineWidth: 0 })
    : `${JSON.stringify(document, null, 2)}\n`;
  // A file that is replaced keeps its permissions.
  if (isSecret && existsSync(path)) await chmod(path, OWNER_ONLY);
  await using file = await AtomicFile.create(path, isSecret ? OWNER_ONLY : undefined);
  await file.write(text);
  await file.publish();
}

/** Refuses an output that is the inspected file, or one that its source reads. */
function guardFor(output: string | undefined): (path: string) => Promise<string> {
  return async (path) => {
    if (output === undefined) return path;
    const written = { role: "the interface", path: output, flag: "--output" };
    await assertNotRead(written, [{ role: "being inspected", path }]);
    await assertKind(written, "file");
    return path;
  };
}

/** Does `rootline inspect`. */
export async function inspectSource(source: string, flags: InspectFlags): Promise<void> {
  const { output, maxRows } = flags;
  const subject = await subjectOf(source, flags);
  const guard = guardFor(output);
  await guard(source);
  const context = sourceContext({ signal: interruptSignal(), reach: { ...UNLIMITED_REACH, file: guard } });
  const progress = showProgress("inspect");
  const report = await inspect(subject, context, { maxRows, onProgress: progress.update }).finally(progress.clear);

  const isSaved = output !== undefined && !isDevicePath(output);
  const hasCredentials = report.credentials.length > 0;
  if (isSaved) await save(output, withCredentials(report, subject.driver), hasCredentials);
  if (flags.json) return printJson(report);
  report.warnings.forEach(warn);
  if (output === undefined || isSaved) printReport(report);
  if (!isSaved) return printProposal(report, output === undefined);
  note(
    `Saved the interface ${report.interface.name} to ${output}.${hasCredentials ? " It holds the credentials, so only you may read it." : ""}`,
  );
}
