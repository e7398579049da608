import { setTimeout } from "node:timers/promises";
import { errorCode, RootlineError } from "../../base/errors.ts";
import { deriveKey } from "../../base/secret-key.ts";
import { assertAllowlisted, readAllowlist } from "../../interface/allowlist.ts";
import { Contract } from "../../record/contract.ts";
import type { Counts } from "../../record/counts.ts";
import type { Lineage } from "../../record/envelope.ts";
import { openSource, sourceContext } from "../../sources/open.ts";
import { type Interface, readInterface } from "../../sources/parse-interface.ts";
import type { Source } from "../../sources/source.ts";
import { type RunPlan, run } from "../run.ts";
import { withoutRepeats } from "../warnings.ts";
import { DeadLetterFile, type DeadLetterPlace, type DeadLetterSink } from "./dead-letter-sink.ts";
import { DeadLetterTable } from "./dead-letter-table.ts";
import { openOutput } from "./output.ts";
import { overriddenDriver } from "./overrides.ts";
import { replaySource } from "./replay.ts";
import { guardedReach, guardRun } from "./run-guard.ts";
import type { FileRunOptions } from "./run-options.ts";
import { FileTarget } from "./target.ts";

interface FileRun {
  source: string;
  counts: Counts;
}

/** A commit to a file costs next to nothing, and a small batch is gone before the garbage collector must move it. */
const FILE_BATCH_ITEMS = 1000;

/** A timer holds no more than this. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

async function pause(seconds: number, signal: AbortSignal): Promise<void> {
  for (let left = seconds * 1000; left > 0; left -= LONGEST_TIMER_MS) {
    await setTimeout(Math.min(left, LONGEST_TIMER_MS), undefined, { signal }).catch(() => signal.throwIfAborted());
  }
}

async function assertApproved({ name, version }: Interface, path: string): Promise<void> {
  const allowlist = await readAllowlist(path).catch((error: unknown) => {
    if (!(error instanceof RootlineError) || errorCode(error.cause) !== "ENOENT") throw error;
    const content = JSON.stringify({ allowlist: [{ name, version }] });
    const message = `There is no allowlist at ${path}. Name one with --contract-registry, or write ${content} there.`;
    throw new RootlineError(error.code, message, { cause: error });
  });
  assertAllowlisted({ name, version }, allowlist, path);
}

function openRead(definition: Interface, options: FileRunOptions, signal: AbortSignal): Source {
  if (options.replay) return replaySource(options.replay, signal);
  const context = sourceContext({
    signal,
    reach: guardedReach(options),
    warn: withoutRepeats(options.warn),
    batchItems: FILE_BATCH_ITEMS,
    payloadFormat: definition.payload_format,
  });
  return openSource(definition, context);
}

function openSink(place: DeadLetterPlace, lineage: Lineage): DeadLetterSink {
  return place.kind === "file" ? new DeadLetterFile(place.path, lineage) : new DeadLetterTable(place, lineage);
}

async function runAndPublish(plan: RunPlan & { target: FileTarget }, { warn }: FileRunOptions): Promise<Counts> {
  const { counts, incomplete } = await run(plan).catch(async (error: unknown) => {
    // One unreadable file in a drop folder must not hold back the others.
    if (errorCode(error) === "FILES_UNREADABLE") await plan.target.publish();
    throw error;
  });
  await plan.target.publish();
  if (incomplete) warn({ code: "INCOMPLETE", path: null, message: incomplete });
  return counts;
}

/** Runs an interface from its source into files, with no store, and gives each run once its files are in place. */
export async function* runFiles(options: FileRunOptions): AsyncGenerator<FileRun, void, void> {
  const { allowlistPath, signal, onProgress } = options;
  const own = await readInterface(options.interfacePath);
  await assertApproved(own, allowlistPath);
  const definition = { ...own, driver: overriddenDriver(own.driver, options) };
  const contract = await Contract.compile(definition, () => deriveKey("redact"));
  await guardRun(options, definition);

  const source = options.source ?? own.name;
  await using deadLetters = openSink(options.deadLetters, {
    driverKind: own.driver.kind,
    recordIdPolicy: own.record_id_policy,
  });
  await using records = await openOutput(options.output);
  const target = new FileTarget({ source, interface: own }, records, deadLetters);
  const open = (stop: AbortSignal): Source => openRead(definition, options, stop);
  for (let done = 0; done < options.runs; done++) {
    if (done > 0) await pause(options.intervalSeconds, signal);
    yield { source, counts: await runAndPublish({ open, contract, target, signal, onProgress }, options) };
  }
}
