import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { rootline } from "../support/cli.ts";
import { startBroker } from "./broker.ts";
import { Plant } from "./plant.ts";
import { startPostgres } from "./postgres.ts";
import { RunnerProcess } from "./runner.ts";
import { startSource } from "./source.ts";
import { until } from "./wait.ts";

function restInterface(name, url, rules) {
  const pagination = { kind: "cursor", cursor: { cursor_param: "after", cursor_path: "/next", max_pages: 10 } };
  const rest = { url: `${url}/${name}`, items_pointer: "/data", timeout_ms: 2000, pagination };
  return {
    name,
    version: "v1",
    record_id_paths: ["/id"],
    record_id_policy: "strict",
    driver: { kind: "rest", rest },
    ...rules,
  };
}

function mergeInterface(name) {
  const inputs = [
    { pipeline: "lots", key_paths: ["/id"], fields: { rev: "/rev", qty: "/qty", note: "/note" } },
    { pipeline: "claims", key_paths: ["/lot"], collect: "claims" },
  ];
  return { name, version: "v1", driver: { kind: "merge", merge: { mode: "join", inputs } } };
}

/** Starts the servers and two runners, and sets the company up with the command line. `stack` stops them all. */
export async function startRig(stack, folder, seed) {
  const plant = new Plant(seed);
  const source = stack.use(await startSource(plant));
  const broker = stack.use(await startBroker(join(folder, "nats")));
  const database = stack.use(await startPostgres(join(folder, "postgres")));
  const env = {
    DATABASE_URL: database.url,
    ROOTLINE_HOME: join(folder, "home"),
    ROOTLINE_SECRET_KEY: "a key that protects nothing but this harness",
    ROOTLINE_LOG_LEVEL: "info",
    NO_PROXY: "*",
    no_proxy: "*",
  };

  async function command(...args) {
    const { status, stderr } = await rootline(args, { env });
    if (status !== 0) throw new Error(`rootline ${args.join(" ")} failed: ${stderr}`);
  }

  function add(noun, document, ...flags) {
    const file = join(folder, `${document.name}.json`);
    writeFileSync(file, JSON.stringify(document));
    return command(noun, "add", "plant", file, ...flags);
  }

  await command("company", "create", "plant");
  await database.installGate();
  const runners = ["a", "b"].map((name) => stack.use(new RunnerProcess(env, join(folder, `runner-${name}.log`))));
  const lots = { required_paths: ["/qty"], incremental: { path: "/rev", param: "since" } };
  const claims = { required_paths: ["/lot"], detect_deletes: true };
  await Promise.all(
    Object.entries({ lots, claims }).map(([name, rules]) =>
      add("pipeline", restInterface(name, source.url, rules), "--approve", "--every", "2s"),
    ),
  );
  await add("pipeline", mergeInterface("joined"), "--approve");
  const pipelines = ["lots", "claims", "joined"];
  await add("sink", { name: "bus", kind: "nats", pipelines, servers: [broker.url], jetstream: true, batch_size: 20 });
  if (!(await until(() => runners.every((runner) => runner.isReady()), 120_000))) throw new Error("No runner started.");

  return {
    plant,
    source,
    broker,
    database,
    runners,
    /** Builds the same merge from nothing, as the pipeline `rebuilt`. */
    async rebuild() {
      await add("pipeline", mergeInterface("rebuilt"), "--approve");
      await command("pipeline", "run", "plant", "rebuilt");
    },
  };
}
