import { describeIssue } from "../../lib/base/errors.ts";
import { readDocument } from "../../lib/interface/document.ts";
import { type Preview, previewPipeline } from "../../lib/ops/drafts/preview.ts";
import { withAbsolutePaths } from "../../lib/ops/pipelines/paths.ts";
import { parseInterface } from "../../lib/sources/parse-interface.ts";
import type { PreviewFlags } from "../commands/pipeline.ts";
import { note, print, warn } from "../print.ts";
import { report } from "../report.ts";
import { withSession } from "../session.ts";

function count(value: number): string {
  return value.toLocaleString("en");
}

function printPreview({ counts, reasons, repeatedIds, deadLetters, idChange }: Preview): void {
  const fates = (["new", "changed", "unchanged", "filtered", "rejected"] as const).map(
    (fate) => `${count(counts[fate])} ${fate}`,
  );
  print(`Of ${count(counts.read)} read, a run would find ${fates.join(", ")}.`);
  for (const reason of reasons) print(`  ${count(reason.count)} × ${describeIssue(reason)}`);
  if (repeatedIds.count > 0)
    print(`The id is not unique: ${count(repeatedIds.count)} repeat one, such as ${repeatedIds.first}.`);
  if (deadLetters)
    print(
      `Open dead letters that the contract lets through: ${count(deadLetters.accepted)} of ${count(deadLetters.checked)}.`,
    );
  if (idChange)
    print(`Stored records that would get another id: ${count(idChange.moved)} of ${count(idChange.checked)}.`);
}

async function interfaceIn(path: string): Promise<unknown> {
  const document = await readDocument(path);
  return withAbsolutePaths(document, await parseInterface(document, path), process.cwd());
}

export async function preview(company: string, pipeline: string, flags: PreviewFlags): Promise<void> {
  const document = flags.interface === undefined ? undefined : await interfaceIn(flags.interface);
  const input = { company, pipeline, document, from_top: flags.fromTop, max_rows: flags.maxRows };
  const found = await withSession((session) => previewPipeline(session, input));
  found.warnings.forEach(warn);
  if (found.incomplete) note(found.incomplete);
  report(flags, found, printPreview);
}
