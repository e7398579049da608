import { setTimeout as sleep } from "node:timers/promises";
import { seeded } from "./random.ts";
import { until } from "./wait.ts";

/** How long a fault waits for a COPY or a response to strike at. It outlasts a takeover from a frozen runner. */
const AIM_MS = 45_000;
/** A silent run is reaped after 20 s, by a duty that looks every 2 s. */
const FREEZE_MS = 24_000;
const FAULTS_BETWEEN_FREEZES = 8;

const awake = (runners) => runners.filter((runner) => !runner.isFrozen);
const runnerOf = (run, { runners }) => until(() => awake(runners).find((one) => one.hasStarted(run)), 1000);

async function kill(runner) {
  await runner.end("SIGKILL");
  runner.start();
}

function freeze(runner, { meanwhile, random }) {
  runner.freeze();
  meanwhile("freeze", () => sleep(FREEZE_MS + random.below(3000)).then(() => runner.wake()));
}

function atRunner(strike) {
  return async (scene) => {
    await strike(scene.random.pick(awake(scene.runners)), scene);
    return true;
  };
}

function atCopyingRunner(strike) {
  return async (scene) => {
    let runner = null;
    await scene.database.inMidCopy(AIM_MS, async ({ run }) => {
      runner = await runnerOf(run, scene);
      if (runner) await strike(runner, scene);
    });
    return Boolean(runner);
  };
}

/** Between two commits, where only the fence stops a run that wakes up after it was replaced. */
async function freezeReadingRunner(scene) {
  async function readingRunner() {
    const pipeline = await scene.source.halfOfNextResponse(AIM_MS);
    async function idleRun() {
      const [idle] = await scene.database.sql`
        select r.id from runs r join pipelines p on p.id = r.pipeline_id
        join pg_locks l on l.locktype = 'advisory' and l.objsubid = 2 and l.objid = p.id::oid
        join pg_stat_activity a on a.pid = l.pid and a.state = 'idle' and a.state_change < now() - interval '300 ms'
        where p.name = ${pipeline ?? ""} and r.status = 'running'`;
      return idle;
    }
    const run = await until(idleRun, 1500);
    return run && runnerOf(run.id, scene);
  }
  const runner = await until(readingRunner, AIM_MS);
  if (runner) freeze(runner, scene);
  return Boolean(runner);
}

function restartPostgres(signal) {
  return async ({ database, random }) => {
    await database.stop(signal);
    await sleep(random.below(1500));
    await database.start();
    return true;
  };
}

function breakResponse(strike) {
  return async (scene) => {
    const isHit = Boolean(await scene.source.halfOfNextResponse(AIM_MS));
    if (isHit) await strike(scene.source.proxy, scene);
    return isHit;
  };
}

function stall(proxy, { meanwhile, random }) {
  proxy.stall();
  meanwhile("stall", () => sleep(random.between(500, 8000)).then(() => proxy.restore()));
}

function stopBroker(signal) {
  return async ({ broker, meanwhile, random }) => {
    await broker.stop(signal);
    meanwhile("broker", () => sleep(random.between(500, 6000)).then(broker.start));
    return true;
  };
}

async function endCopy({ database }) {
  let isHit = false;
  await database.inMidCopy(AIM_MS, async ({ pid }) => {
    [{ isHit }] = await database.sql`select pg_terminate_backend(${pid}, 10000) as "isHit"`;
  });
  return isHit;
}

/** Each `inject` tells whether it hit. One that `lasts` goes on while others strike, but not beside its own kind. */
const FAULTS = [
  { name: "kill -9 a runner", weight: 2, inject: atRunner(kill) },
  { name: "kill -9 a runner in mid-COPY", weight: 2, inject: atCopyingRunner(kill) },
  { name: "freeze a runner", weight: 1, lasts: "freeze", inject: atRunner(freeze) },
  { name: "freeze a runner in mid-COPY", weight: 2, lasts: "freeze", inject: atCopyingRunner(freeze) },
  { name: "freeze a runner in mid-read", weight: 2, lasts: "freeze", inject: freezeReadingRunner },
  { name: "end a backend in mid-COPY", weight: 4, inject: endCopy },
  { name: "restart Postgres, fast", weight: 1, inject: restartPostgres("SIGINT") },
  { name: "restart Postgres, immediate", weight: 2, inject: restartPostgres("SIGQUIT") },
  { name: "cut the source", weight: 2, inject: breakResponse((proxy) => proxy.cut()) },
  { name: "stall the source", weight: 2, lasts: "stall", inject: breakResponse(stall) },
  { name: "half-close the source", weight: 2, inject: breakResponse((proxy) => proxy.halfClose()) },
  { name: "stop the sink's server", weight: 1, lasts: "broker", inject: stopBroker("SIGTERM") },
  { name: "kill -9 the sink's server", weight: 2, lasts: "broker", inject: stopBroker("SIGKILL") },
];

/** The faults of a seed. They begin with one of each, so that a short run misses none. */
export function planFaults(seed, count) {
  const { pick } = seeded(seed, "plan");
  const weighted = FAULTS.flatMap((fault) => Array(fault.weight).fill(fault));
  const plan = [];
  while (plan.length < count) {
    const unused = FAULTS.filter((fault) => !plan.includes(fault));
    const mayFreeze = plan.slice(-FAULTS_BETWEEN_FREEZES).every(({ lasts }) => lasts !== "freeze");
    plan.push(pick(unused.length > 0 ? unused : weighted.filter(({ lasts }) => mayFreeze || lasts !== "freeze")));
  }
  return plan;
}

/** Injects the faults in order, and resolves when the last has ended. Gives each one's name and whether it hit. */
export async function injectFaults(rig, { seed, plan, signal, log }) {
  const lasting = new Map();
  const results = [];
  function meanwhile(kind, heal) {
    lasting.set(kind, heal());
    // It is thrown where it is awaited, so that the servers are still stopped.
    lasting.get(kind).catch(() => {});
  }
  for (const [index, { name, lasts, inject }] of plan.entries()) {
    signal.throwIfAborted();
    const random = seeded(seed, `fault ${index}`);
    await sleep(random.between(200, 1800));
    await lasting.get(lasts);
    // A runner that starts while Postgres is down exits with that message, as it should.
    if (name.startsWith("restart")) await until(() => awake(rig.runners).every((runner) => runner.isReady()), AIM_MS);
    const isHit = await inject({ ...rig, random, meanwhile });
    results.push({ name, isHit });
    log(`${index + 1}/${plan.length} ${name}${isHit ? "" : " (missed)"}`);
  }
  await Promise.all(lasting.values());
  return results;
}
