import { existsSync } from "node:fs";
import { createRequire } from "node:module";

const PINNED = "24.23.0";
/**
 * The young generation holds the two batches that are alive at once, so that none reaches the old one, where garbage
 * is dear to collect and would take twice the memory. These cannot be set once Node runs.
 */
const HEAP_FLAGS = ["--max-semi-space-size=32", "--no-allocation-site-pretenuring", "--heap-growing-percent=50"];
const PARENT_POLL_MS = 100;
/** @type {NodeJS.Signals[]} */
const FORWARDED = ["SIGINT", "SIGTERM", "SIGHUP"];

/** @param {string} version */
function runsAtLeast(version) {
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  const [wantedMajor = 0, wantedMinor = 0] = version.split(".").map(Number);
  return major > wantedMajor || (major === wantedMajor && minor >= wantedMinor);
}

/** @returns {string | undefined} */
function findPinnedNode() {
  const { platform, arch } = process;
  const name = platform === "darwin" ? `node-bin-darwin-${arch}` : `node-${platform.replace("win32", "win")}-${arch}`;
  try {
    return createRequire(import.meta.url).resolve(`${name}/bin/node${platform === "win32" ? ".exe" : ""}`);
  } catch {
    return undefined;
  }
}

/**
 * Sends this process a signal once its parent is gone, which after `kill -9` nobody else would.
 * @param {number} parentId
 * @param {NodeJS.Signals} signal
 */
export function followParent(parentId, signal) {
  const timer = setInterval(() => {
    if (process.ppid === parentId) return;
    clearInterval(timer);
    process.kill(process.pid, signal);
  }, PARENT_POLL_MS).unref();
}

/** The open files that arguments name, as a shell's `<(command)` does. Node would close them for another program. */
function namedDescriptors() {
  const numbers = process.argv.map((argument) => /(?:^|=)\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(argument)?.[1]);
  return numbers.map(Number).filter((descriptor) => descriptor > 2 && existsSync(`/dev/fd/${descriptor}`));
}

/**
 * Runs this script again under another Node: in place where Node can do that, else as a child that shares its fate.
 * @param {string} node
 */
async function handOver(node) {
  const args = [...HEAP_FLAGS, ...process.execArgv, ...process.argv.slice(1)];
  const descriptors = namedDescriptors();
  if (process.platform !== "win32" && descriptors.length === 0) process.execve?.(node, [node, ...args], process.env);
  const { spawn } = await import("node:child_process");
  const kept = [0, 1, 2, ...descriptors];
  const stdio = Array.from({ length: Math.max(...kept) + 1 }, (_, number) =>
    kept.includes(number) ? number : "ignore",
  );
  const child = spawn(node, args, { stdio, env: { ...process.env, ROOTLINE_LAUNCHER: `${process.pid}` } });
  for (const signal of FORWARDED) process.on(signal, () => child.kill(signal));
  child.on("exit", (status, signal) => {
    process.exitCode = status ?? 1;
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  });
}

/**
 * Does the work under Node 24 with Rootline's heap settings. An older Node hands the whole script to the pinned one.
 * @param {() => Promise<unknown>} work
 */
export async function onPinnedNode(work) {
  const launcher = process.env.ROOTLINE_LAUNCHER;
  delete process.env.ROOTLINE_LAUNCHER;
  if (launcher) followParent(Number(launcher), "SIGKILL");

  const pinned = runsAtLeast(PINNED) ? undefined : findPinnedNode();
  // A channel to the parent, such as that of `node --watch`, would not survive a handover.
  const isSetUp = process.send !== undefined || HEAP_FLAGS.every((flag) => process.execArgv.includes(flag));
  if (pinned && pinned !== process.execPath) await handOver(pinned);
  else if (runsAtLeast("24")) await (isSetUp ? work() : handOver(process.execPath));
  else {
    process.stderr.write(
      `Error: Rootline needs Node 24. This is ${process.version}, and the Node that comes with Rootline is not installed. Run \`npm ci\` in a clone, install with optional dependencies, or upgrade Node.\n`,
    );
    process.exitCode = 1;
  }
}
