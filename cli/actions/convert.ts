import { plural } from "../../lib/base/plural.ts";
import { convert, deadLetterPathFor } from "../../lib/engine/convert.ts";
import { isStandardOutput } from "../../lib/engine/files/output.ts";
import { withoutRepeats } from "../../lib/engine/warnings.ts";
import type { WriteFormat } from "../../lib/formats/write/formats.ts";
import type { ConvertFlags } from "../commands/convert.ts";
import { interruptSignal } from "../interrupt.ts";
import { note, print, warn } from "../print.ts";
import { showProgress } from "../progress.ts";
import { readOptionsOf } from "../read-flags.ts";

/** Does `rootline convert`. */
export async function convertFile(
  input: string,
  output: string,
  format: WriteFormat,
  flags: ConvertFlags,
): Promise<void> {
  const deadLetterPath = flags.dlq ?? deadLetterPathFor(output);
  const progress = showProgress(input);
  const {
    read,
    new: written,
    rejected,
  } = await convert({
    input,
    read: readOptionsOf(flags, flags.from),
    output,
    format,
    deadLetterPath,
    signal: interruptSignal(),
    warn: withoutRepeats(warn),
    onProgress: progress.update,
  }).finally(progress.clear);

  const report = [output, deadLetterPath].some(isStandardOutput) ? note : print;
  if (flags.json)
    report(JSON.stringify({ read, written, rejected, dead_letters: rejected > 0 ? deadLetterPath : null }));
  else if (!isStandardOutput(output)) report(`Wrote ${plural(written, "record")} to ${output}.`);
  if (rejected > 0) {
    const message = `The output lacks ${plural(rejected, "record")} that could not be read. See ${deadLetterPath} for the text and the reasons.`;
    warn({ code: "RECORDS_UNREADABLE", path: null, message });
  }
}
