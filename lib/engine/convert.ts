import { dirname } from "node:path";
import { type Issue, RootlineError } from "../base/errors.ts";
import type { Reach } from "../base/reach.ts";
import { deriveKey } from "../base/secret-key.ts";
import type { ReadOptions } from "../formats/read/options.ts";
import { writeRows } from "../formats/write/index.ts";
import { Contract } from "../record/contract.ts";
import { type Counts, zeroCounts } from "../record/counts.ts";
import { payloadData } from "../record/payload.ts";
import { openSource, sourceContext } from "../sources/open.ts";
import { type Interface, parseInterface } from "../sources/parse-interface.ts";
import type { Source } from "../sources/source.ts";
import { type ConversionFiles, guardConversion } from "./convert-guard.ts";
import { DeadLetterFile, type DeadLetterSink, derivedDeadLetterPath } from "./files/dead-letter-sink.ts";
import { isDevicePath, openOutput } from "./files/output.ts";
import { type RunPlan, run, type Target } from "./run.ts";
import { withoutIds } from "./without-ids.ts";

export interface Conversion extends ConversionFiles {
  read: ReadOptions;
  signal: AbortSignal;
  warn(issue: Issue): void;
  onProgress?(counts: Counts): void;
}

type Send = (rows: string[]) => Promise<void>;

/** `out.csv` and `out.xlsx` must not share one dead-letter file, so the name keeps any extension but `.jsonl`. */
export function deadLetterPathFor(output: string): string {
  return derivedDeadLetterPath(isDevicePath(output) || output.endsWith(".jsonl") ? output : `${output}.jsonl`, "file");
}

function openInput(
  definition: Interface,
  { input, read, warn }: Conversion,
  reach: Reach,
  signal: AbortSignal,
): Source {
  function onDetect({ format }: ReadOptions): void {
    if (format !== "binary" || read.format === "binary") return;
    const message = `${input} is in no format that Rootline reads records from. Name its format with --from, or use --from binary to take it whole as one record.`;
    throw new RootlineError("FORMAT_UNKNOWN", message, { kind: "invalid" });
  }
  return withoutIds(openSource(definition, sourceContext({ signal, reach, warn, onDetect })));
}

function rowTarget(definition: Interface, send: Send, letters: DeadLetterSink, warn: Conversion["warn"]): Target {
  return {
    async commit({ metadata }, outcomes) {
      const accepted = outcomes.filter((outcome) => outcome.status === "accepted");
      const rejected = outcomes.filter((outcome) => outcome.status === "rejected");
      for (const { warnings } of accepted) warnings.forEach(warn);
      if (rejected.length > 0)
        await letters.write({ source: definition.name, interface: definition, metadata }, rejected);
      await send(accepted.map(({ payload }) => payloadData(payload)));
      return { ...zeroCounts(), read: outcomes.length, new: accepted.length, rejected: rejected.length };
    },
  };
}

/** The run loop pushes and a writer pulls. This hands over one batch at a time, and ends the run if the writer stops. */
async function* pulled(start: (send: Send, stop: AbortSignal) => Promise<void>): AsyncGenerator<string[]> {
  const { readable, writable } = new TransformStream<string[], string[]>();
  const writer = writable.getWriter();
  const stop = new AbortController();
  const running = start((rows) => writer.write(rows), stop.signal).then(
    () => writer.close(),
    (error: unknown) => writer.abort(error),
  );
  const settled = running.catch(() => {});
  try {
    yield* readable;
  } finally {
    stop.abort();
    await settled;
  }
}

/** Writes a file's records in another format. Those that cannot be read become dead letters. `new` counts the written. */
export async function convert(conversion: Conversion): Promise<Counts> {
  const { input, read, output, format, signal, onProgress, warn } = conversion;
  const driver = { kind: "file", input, ...read };
  const definition = await parseInterface({ name: "convert", version: "v1", driver }, "The way to read the input");
  const contract = await Contract.compile(definition, () => deriveKey("redact"));
  const reach = await guardConversion(conversion);
  await using letters = new DeadLetterFile(conversion.deadLetterPath, {
    driverKind: "file",
    recordIdPolicy: definition.record_id_policy,
  });
  await using file = await openOutput(output);

  let counts = zeroCounts();
  const rows = pulled(async (send, stop) => {
    const open: RunPlan["open"] = (own) => openInput(definition, conversion, reach, own);
    const target = rowTarget(definition, send, letters, warn);
    const result = await run({ open, contract, target, signal: AbortSignal.any([signal, stop]), onProgress });
    if (result.incomplete) warn({ code: "INCOMPLETE", path: null, message: result.incomplete });
    counts = result.counts;
  });
  const scratchFolder = isDevicePath(output) ? undefined : dirname(output);
  for await (const bytes of writeRows(rows, format, { scratchFolder, warn, signal })) await file.write(bytes);
  await letters.publish();
  await file.publish();
  return counts;
}
