import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { abortable } from "../../lib/base/abortable.ts";
import { check } from "./check.ts";
import { readStore } from "./evidence.ts";
import { injectFaults, planFaults } from "./faults.ts";
import { startRig } from "./rig.ts";
import { settle, timeRecovery } from "./settle.ts";

const RECOVERY_SECONDS = 30;
const CHANGE_EVERY_MS = 200;
const SHOWN_OF_A_KIND = 3;

function readFlags() {
  const options = { seed: { type: "string", default: "1" }, faults: { type: "string", default: "13" } };
  try {
    const { seed, faults } = parseArgs({ options }).values;
    if (/^\d{1,15}$/.test(seed) && /^\d{1,3}$/.test(faults)) return { seed, count: Number(faults) };
  } catch {
    // The usage line says it all.
  }
  console.error("Usage: npm run chaos -- [--seed N] [--faults 0..999]");
  process.exit(2);
}

function tally(names) {
  return [...Map.groupBy(names.sort(), (name) => name)].map(
    ([name, { length }]) => `${String(length).padStart(6)}  ${name}`,
  );
}

function describe(faults, store, messages, plant) {
  const pipelines = [store.lots, store.claims, store.joined];
  const endings = pipelines.flatMap(({ runs }) => runs.map(({ status, error }) => `${status} ${error?.code ?? ""}`));
  return [
    "Faults",
    ...tally(faults.map(({ name, isHit }) => (isHit ? name : `${name} (missed)`))),
    "Runs",
    ...tally(endings),
    `The feed held ${plant.feed.length} records, and the sink got ${messages.length} messages.`,
    ...pipelines.map(
      ({ name, versions, letters }) => `${name}: ${versions.length} versions, ${letters.length} dead letters`,
    ),
  ].join("\n");
}

async function runChaos(stack, folder, { seed, count }, signal) {
  const rig = await startRig(stack, folder, seed);
  const { plant, runners } = rig;
  const log = (text) => console.error(`${new Date().toISOString()} ${text}`);
  const changing = stack.use(setInterval(() => plant.change(), CHANGE_EVERY_MS));
  const faults = await injectFaults(rig, { seed, plan: planFaults(seed, count), signal, log });
  const seconds = await timeRecovery(rig);
  clearInterval(changing);
  const isSettled = await settle(rig);
  const statuses = await Promise.all(runners.map((runner) => runner.end("SIGTERM")));
  await rig.rebuild();
  const [store, messages] = [await readStore(rig.database.sql), await rig.broker.messages()];
  console.log(describe(faults, store, messages, plant));
  console.log(`Data flowed again, with no run stuck, ${seconds.toFixed(1)} s after the last fault.`);
  return [
    ...(seconds > RECOVERY_SECONDS ? [`recovery took more than ${RECOVERY_SECONDS} s`] : []),
    ...(isSettled ? [] : ["the pipelines, the merge or the sink never caught up"]),
    ...faults.filter(({ isHit }) => !isHit).map(({ name }) => `nothing flowed for this fault to hit: ${name}`),
    ...runners.flatMap(({ ownExits }) => ownExits.map((exit) => `a runner exited by itself with ${exit}`)),
    ...statuses.filter((status) => status !== 0).map(() => "a runner did not stop in good order"),
    ...check(plant, store, messages),
  ];
}

const flags = readFlags();
const folder = mkdtempSync(join(tmpdir(), "rootline-chaos-"));
chmodSync(folder, 0o711);
const interrupt = new AbortController();
for (const name of ["SIGINT", "SIGTERM"]) process.on(name, () => interrupt.abort(new Error("it was interrupted")));
const signal = AbortSignal.any([interrupt.signal, AbortSignal.timeout(420_000 + flags.count * 15_000)]);
const stack = new AsyncDisposableStack();
const findings = await abortable(runChaos(stack, folder, flags, signal), signal).catch((error) => [
  `the harness stopped: ${error.stack}`,
]);
await stack.disposeAsync();

const about = `Seed ${flags.seed}, ${flags.count} faults, ${Math.round(process.uptime())} s`;
if (findings.length === 0) {
  rmSync(folder, { recursive: true });
  console.log(`${about}: every promise held.`);
} else {
  console.log(`${about}: ${findings.length} findings. The store and the logs are kept in ${folder}.`);
  const kindOf = (finding) => finding.replace(/\d+/g, "").split(":", 2).join();
  for (const alike of Map.groupBy(findings, kindOf).values()) {
    for (const finding of alike.slice(0, SHOWN_OF_A_KIND)) console.log(`- ${finding}`);
    if (alike.length > SHOWN_OF_A_KIND) console.log(`  and ${alike.length - SHOWN_OF_A_KIND} more like these`);
  }
}
process.exit(findings.length === 0 ? 0 : 1);
