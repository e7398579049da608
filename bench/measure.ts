import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";

export const ROOTLINE = join(import.meta.dirname, "../bin/rootline.js");

export interface Measure {
  seconds: number;
  /** Peak resident memory. It is read from /proc, so it is 0 on systems without one. */
  megabytes: number;
  stdout: string;
}

export interface Setting {
  /** A scratch folder. */
  folder: string;
  records: number;
  repeats: number;
}

/** One line of the report. */
export interface Result {
  work: string;
  ours: Measure[];
  baseline?: { name: string; runs: Measure[] };
  note?: string;
}

function highWaterMark({ pid }: ChildProcess): number {
  try {
    return (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0) * 1024) / 1e6;
  } catch {
    return 0;
  }
}

/** Times a whole command, its start-up included. It throws if the command fails. */
export async function measure(program: string, args: string[], env: Record<string, string> = {}): Promise<Measure> {
  const started = performance.now();
  const child = spawn(program, args, { env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].on("data", (text) => {
      printed[name] += text;
    });
  }
  let megabytes = 0;
  const watch = setInterval(() => {
    megabytes = Math.max(megabytes, highWaterMark(child));
  }, 50);
  const [status] = await once(child, "close").finally(() => clearInterval(watch));
  if (status !== 0) throw new Error(`${program} failed: ${printed.stderr}${printed.stdout}`);
  return { seconds: (performance.now() - started) / 1000, megabytes, stdout: printed.stdout };
}

export function rootline(args: string[], env: Record<string, string> = {}): Promise<Measure> {
  return measure(process.execPath, [ROOTLINE, ...args], env);
}

export function median(values: number[]): number {
  return values.toSorted((left, right) => left - right)[Math.floor(values.length / 2)] ?? Number.NaN;
}

export function peakMegabytes(runs: Measure[]): number {
  return Math.round(Math.max(...runs.map(({ megabytes }) => megabytes)));
}

/** A figure counts only if the work was really done. */
export function assertCount(what: string, got: unknown, wanted: number): void {
  if (Number(got) !== wanted) throw new Error(`${what}: expected ${wanted}, but got ${got}.`);
}
