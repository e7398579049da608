import { randomBytes, randomInt } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { readFile, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { listenError } from "../../lib/base/ports.ts";
import { Cluster, SUPERUSER } from "./cluster.ts";

const HOST = "127.0.0.1";
const POLL_MS = 10;
/** After a crash, the old server's processes keep a new one out until they have all noticed. */
const CRASH_GRACE_MS = 10_000;
const START_RETRY_MS = 500;

/** Commits stay durable. The rest suits bulk loads: few checkpoints, and little WAL, since nothing replicates. */
const SETTINGS = {
  listen_addresses: HOST,
  unix_socket_directories: "",
  max_connections: 200,
  shared_buffers: "256MB",
  work_mem: "16MB",
  maintenance_work_mem: "128MB",
  wal_level: "minimal",
  max_wal_senders: 0,
  wal_buffers: "32MB",
  max_wal_size: "2GB",
  checkpoint_timeout: "15min",
  // The log reaches the disk while a batch is copied, so its commit has little left to wait for.
  wal_writer_delay: "10ms",
  random_page_cost: 1.1,
  log_checkpoints: "off",
  // The detail of an error can quote a record.
  log_error_verbosity: "terse",
};

interface Access {
  port: number;
  password: string;
}

/** What the server says of itself in postmaster.pid, if the process named there is alive. */
function readStatus(folder: string): { pid: number; port: number; phase: string } | undefined {
  try {
    const lines = readFileSync(join(folder, "data/postmaster.pid"), "utf8").split("\n");
    const pid = Number.parseInt(lines[0] ?? "", 10);
    process.kill(pid, 0);
    return { pid, port: Number(lines[3]), phase: lines[7]?.trim() ?? "starting" };
  } catch {
    return undefined;
  }
}

/** The port is checked too, since after a reboot the process id may belong to anything. */
async function isRunning(folder: string): Promise<boolean> {
  for (;;) {
    const status = readStatus(folder);
    if (!status?.port || !(await listenError(HOST, status.port))) return false;
    if (status.phase === "ready") return true;
    await sleep(POLL_MS);
  }
}

async function readAccess(folder: string): Promise<Access | undefined> {
  const path = join(folder, "access.json");
  return existsSync(path) ? JSON.parse(await readFile(path, "utf8")) : undefined;
}

/** Keeps the last port while it is free, so that running processes find a restarted server. */
async function chooseAccess(folder: string): Promise<Access> {
  const saved = await readAccess(folder);
  let port = saved?.port;
  // These lie below the ports that the system hands to outgoing connections.
  while (!port || (await listenError(HOST, port))) port = randomInt(20_000, 32_000);
  if (port === saved?.port) return saved;
  const access = { port, password: saved?.password ?? randomBytes(24).toString("hex") };
  const path = join(folder, "access.json");
  await writeFile(`${path}.partial`, JSON.stringify(access), { mode: 0o600, flush: true });
  await rename(`${path}.partial`, path);
  return access;
}

async function tryToStart(folder: string, cluster: Cluster, port: number): Promise<boolean> {
  const flags = Object.entries({ ...SETTINGS, port }).map(([name, value]) => `--${name}=${value}`);
  const server = cluster.launch("postgres", flags);
  await once(server, "spawn");
  server.unref();
  while (server.exitCode === null && server.signalCode === null) {
    const status = readStatus(folder);
    if (status?.phase === "ready" && status.pid === server.pid) return true;
    await sleep(POLL_MS);
  }
  return false;
}

async function start(folder: string): Promise<Access> {
  const cluster = await Cluster.at(folder);
  await cluster.prepare((await chooseAccess(folder)).password);
  const giveUpAt = performance.now() + CRASH_GRACE_MS;
  for (;;) {
    const access = await chooseAccess(folder);
    if (await tryToStart(folder, cluster, access.port)) return access;
    if (performance.now() > giveUpAt) throw await cluster.failure("did not start");
    await sleep(START_RETRY_MS);
  }
}

/** Adopts the running server or starts one, and gives its URL. One process at a time may call this. */
export async function adoptOrStart(folder: string): Promise<string> {
  const { port, password } = ((await isRunning(folder)) && (await readAccess(folder))) || (await start(folder));
  return `postgres://${SUPERUSER}:${password}@${HOST}:${port}/postgres`;
}

/** Begins a clean shutdown, without waiting for it. */
export function askToStop(folder: string): void {
  const status = readStatus(folder);
  if (status) process.kill(status.pid, "SIGINT");
}

/** Shuts the server down cleanly and waits for it. One process at a time may call this. */
export async function stop(folder: string): Promise<void> {
  if (!(await isRunning(folder))) return;
  askToStop(folder);
  while (readStatus(folder)) await sleep(POLL_MS);
}
