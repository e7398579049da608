import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { executeHere } from "../../lib/engine/store/execute-here.ts";
import { createCompany } from "../../lib/ops/companies/create.ts";
import { listDeadLetters } from "../../lib/ops/dead-letters/list.ts";
import { replayDeadLetters } from "../../lib/ops/dead-letters/replay.ts";
import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { getPipeline } from "../../lib/ops/pipelines/list.ts";
import { runPipeline } from "../../lib/ops/pipelines/run.ts";
import { exportRecords } from "../../lib/ops/records/export.ts";
import { folderWith, jsonl, writeFiles } from "./folder.ts";
import { createDatabase } from "./postgres.ts";

/** A session on a store of this test file's own. Its `store` is there once the tests begin. */
export function useSession() {
  const session = { store: undefined, actor: { kind: "command line" } };
  beforeAll(async () => {
    session.store = await createDatabase();
  });
  afterAll(() => session.store.drop());
  return session;
}

export async function newCompany(session) {
  return (await createCompany(session, { slug: `c-${randomBytes(4).toString("hex")}` })).slug;
}

/** Runs a runner in this process until the test ends. */
export async function runnerFor(session) {
  const runner = await (await import("../../runner/index.ts")).startRunner(session.store);
  onTestFinished(() => runner.stop());
  return runner;
}

/** The verbs of a pipeline that exists, bound to it. Runs execute in this process. */
export function pipelineHandle(session, company, pipeline) {
  const ref = { company, pipeline };
  async function execute(verb, input, options) {
    const { id } = await verb({ ...session, executesRuns: true }, { ...ref, ...input });
    return executeHere(session.store, id, { signal: new AbortController().signal, ...options });
  }
  async function exported(shape) {
    const { bytes } = await exportRecords(session, { ...ref, shape });
    return (await buffer(bytes)).toString().split("\n").slice(0, -1);
  }
  return {
    ref,
    run: (options = {}) => execute(runPipeline, {}, options),
    replay: (selection = {}) => execute(replayDeadLetters, selection, {}),
    status: () => getPipeline(session, ref),
    /** The current payloads, as exact text. */
    payloads: () => exported("payloads"),
    envelopes: async () => (await exported("envelopes")).map((line) => JSON.parse(line)),
    deadLetters: async (filter = {}) => (await listDeadLetters(session, { ...ref, limit: 1000, ...filter })).items,
  };
}

/** A pipeline over a JSONL file with the id `/id`, in a new company unless one is given. `load` writes the file and runs. */
export async function filePipeline(
  session,
  contract = {},
  { company = undefined, name = "lots", schedule = undefined } = {},
) {
  const folder = folderWith({ "input.jsonl": "" });
  const input = join(folder, "input.jsonl");
  const handle = pipelineHandle(session, company ?? (await newCompany(session)), name);
  let version = 0;
  /** Approves a new version with this contract. */
  function revise(rules) {
    const document = {
      name,
      version: `v${++version}`,
      driver: { kind: "jsonl", input },
      record_id_paths: ["/id"],
      ...rules,
    };
    return addPipeline(session, { company: handle.ref.company, document, approve: true, schedule });
  }
  const write = (records) => writeFiles(folder, { "input.jsonl": Array.isArray(records) ? jsonl(records) : records });
  function load(records) {
    write(records);
    return handle.run();
  }
  const { id } = await revise(contract);
  return { ...handle, id, input, revise, write, load };
}
