import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import type { SQLOutputValue } from "node:sqlite";
import { abortable } from "../../base/abortable.ts";
import { RootlineError } from "../../base/errors.ts";
import { BATCH_BYTES, BATCH_ITEMS } from "../source.ts";

const BUSY_WAIT_MS = 250;

/** As text, since a bundled copy of this module has no file beside it to run. */
const PROGRAM = `
const { constants, DatabaseSync } = require("node:sqlite");
const { Worker } = require("node:worker_threads");
let database, rows;

// Even a read-only connection may attach other files, and some pragmas reach past it.
function authorize(action, name) {
  const isProcessWide = action === constants.SQLITE_PRAGMA && /_(heap_limit|directory)$/i.test(name ?? "");
  return action === constants.SQLITE_ATTACH || isProcessWide ? constants.SQLITE_DENY : constants.SQLITE_OK;
}

const calls = {
  open(path) {
    database = new DatabaseSync(path, { readOnly: true, readBigInts: true, returnArrays: true, timeout: ${BUSY_WAIT_MS} });
    database.setAuthorizer(authorize);
  },
  columns: (sql) => database.prepare(sql).columns(),
  start(sql, values) {
    rows = database.prepare(sql).iterate(...values);
  },
  next() {
    const page = [];
    for (let size = 0; rows && page.length < ${BATCH_ITEMS} && size < ${BATCH_BYTES}; ) {
      const { done, value: row } = rows.next();
      if (done) rows = undefined;
      else page.push(row);
      for (const value of row ?? []) size += value?.length ?? 8;
    }
    return page;
  },
};

// Ctrl-C is for the parent to act on. A thread ends this process if the parent is killed in mid-sort.
process.on("SIGINT", () => {}).on("SIGTERM", () => {});
const watch = (parent) => setInterval(() => process.ppid === parent || process.kill(process.pid, "SIGKILL"), 500);
new Worker("(" + watch + ")(" + process.ppid + ")", { eval: true }).unref();

process.on("message", ([name, ...args]) => {
  try {
    process.send({ result: calls[name](...args) }, () => {});
  } catch ({ message, errcode }) {
    process.send({ failure: { message, errcode } }, () => {});
  }
});
`;

interface Calls {
  open(path: string): undefined;
  columns(sql: string): { name: string; type: string | null }[];
  start(sql: string, values: readonly string[]): undefined;
  /** The next rows, or none at the end. */
  next(): SQLOutputValue[][];
}

/**
 * SQLite in a process of its own. It cannot be interrupted while it looks for a row, so here a long sort would stop
 * every heartbeat, and a thread could not be cancelled. It takes one call at a time.
 */
export class SqliteProcess implements AsyncDisposable {
  private readonly child: ChildProcess;
  private readonly stopped: AbortSignal;
  private readonly exited: Promise<void>;

  constructor(signal: AbortSignal) {
    const gone = new AbortController();
    this.stopped = AbortSignal.any([signal, gone.signal]);
    this.child = spawn(process.execPath, ["--input-type=commonjs", "--eval", PROGRAM], {
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      serialization: "advanced",
    });
    const message =
      "The process that reads SQLite ended early. Check that the machine has memory enough for the query.";
    const end = (): void => gone.abort(new RootlineError("DB_QUERY_FAILED", message));
    this.exited = once(this.child, "exit").then(end, end);
  }

  async call<Name extends keyof Calls>(name: Name, ...args: Parameters<Calls[Name]>): Promise<ReturnType<Calls[Name]>> {
    this.stopped.throwIfAborted();
    this.child.send([name, ...args], () => {});
    const [{ result, failure }] = await abortable(once(this.child, "message"), this.stopped);
    if (failure) throw Object.assign(new Error(failure.message), failure);
    return result;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.child.kill("SIGKILL");
    await this.exited;
  }
}
