import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { parse } from "yaml";
import { ensureDashboardIsBuilt } from "../../cli/serve/dashboard.ts";
import { listenError } from "../../lib/base/ports.ts";
import { ROOT, rootline, startRootline } from "../support/cli.ts";
import { PATIENTLY, postgresId, useNewHome } from "../support/home.ts";
import { freePort } from "../support/port.ts";
import { createEmptyDatabase } from "../support/postgres.ts";

beforeAll(ensureDashboardIsBuilt, 600_000);

function startService(args, env) {
  const service = startRootline(args, { env });
  onTestFinished(async () => {
    service.child.kill();
    await service.done;
  });
  return service;
}

function waitForAddress(output, port) {
  return expect.poll(() => output.stdout, PATIENTLY).toContain(`http://localhost:${port}`);
}

async function firstPage(port) {
  return (await fetch(`http://127.0.0.1:${port}/`)).text();
}

test("start serves the sample, brings back a killed database or dashboard, and stops everything on Ctrl-C", async () => {
  const home = useNewHome();
  const PORT = await freePort();
  const { child, output, done } = startService(["start"], { PORT });
  await waitForAddress(output, PORT);
  expect(await firstPage(PORT)).toContain("/c/sample");
  const exported = async () => (await rootline(["export", "sample", "mes"])).stdout;
  await expect.poll(exported, PATIENTLY).toContain('"record_id"');

  const killedId = postgresId(home);
  const children = execFileSync("pgrep", ["-P", `${child.pid}`], { encoding: "utf8" })
    .match(/\d+/g)
    .map(Number);
  expect(children).toContain(killedId);
  for (const id of children) process.kill(id, "SIGKILL");
  await vi.waitFor(async () => {
    expect(postgresId(home)).not.toBe(killedId);
    expect(output.stderr).toContain("The dashboard ended");
    expect(await firstPage(PORT)).toContain("/c/sample");
  }, PATIENTLY);

  child.kill("SIGINT");
  expect((await done).status).toBe(0);
  expect(postgresId(home)).toBeUndefined();
  expect(await listenError("127.0.0.1", PORT)).toBeUndefined();
});

test("after kill -9 of npm start or of the command, it starts again on the same port", async () => {
  useNewHome();
  const PORT = await freePort();
  const npm = spawn("npm", ["start"], {
    cwd: ROOT,
    env: { ...process.env, PORT },
    stdio: ["ignore", "pipe", "ignore"],
  });
  onTestFinished(() => void npm.kill());
  const output = { stdout: "" };
  npm.stdout.on("data", (text) => {
    output.stdout += text;
  });
  await waitForAddress(output, PORT);
  npm.kill("SIGKILL");
  await once(npm, "close");

  const killed = startService(["web"], { PORT });
  await waitForAddress(killed.output, PORT);
  killed.child.kill("SIGKILL");
  await killed.done;

  await waitForAddress(startService(["web"], { PORT }).output, PORT);
  expect(await firstPage(PORT)).toContain("/c/sample");
});

test("a taken port or a wrong PORT is refused before anything starts", async () => {
  const home = useNewHome();
  const PORT = await freePort();
  await using _holder = createServer().listen(PORT, "127.0.0.1");
  const taken = await rootline(["start"], { env: { PORT } });
  expect(taken).toMatchObject({ status: 1, stderr: expect.stringContaining(`Port ${PORT} is already in use`) });
  expect((await rootline(["web"], { env: { PORT: "80a" } })).stderr).toContain('PORT is "80a"');
  expect(postgresId(home)).toBeUndefined();
});

test("the services of docker-compose.yml start together as plain processes, and pass their health checks", async () => {
  const home = useNewHome();
  const { url, sql, drop } = await createEmptyDatabase();
  onTestFinished(drop);
  const { web, runner } = parse(readFileSync(join(ROOT, "docker-compose.yml"), "utf8"), { merge: true }).services;
  const settings = { DATABASE_URL: url, ROOTLINE_SECRET_KEY: "a key for the test" };
  expect([web, runner].map(({ environment }) => Object.keys(environment))).toEqual(
    Array(2).fill(Object.keys(settings)),
  );
  const env = { ...settings, PORT: await freePort() };
  function healthStatus({ healthcheck }) {
    const [, program, ...args] = healthcheck.test;
    const command = program === "rootline" ? [join(ROOT, "bin/rootline.js"), ...args] : args;
    return spawnSync(process.execPath, command, { env: { ...process.env, ...env } }).status;
  }

  expect(healthStatus(web)).toBe(1);
  const services = [web, runner, runner].map(({ command }) => startService(command.slice(1), env));
  await waitForAddress(services[0].output, env.PORT);
  await expect.poll(() => sql`select from runners`, PATIENTLY).toHaveLength(2);
  expect([web, runner].map(healthStatus)).toEqual([0, 0]);

  for (const { child } of services) child.kill("SIGTERM");
  expect((await Promise.all(services.map(({ done }) => done))).map(({ status }) => status)).toEqual([0, 0, 0]);
  expect(healthStatus(runner)).toBe(1);
  expect(postgresId(home)).toBeUndefined();
});

test("the health route says when the store is out of reach", async () => {
  const { url, drop } = await createEmptyDatabase();
  const PORT = await freePort();
  await waitForAddress(startService(["web"], { PORT, DATABASE_URL: url }).output, PORT);
  const health = async () => (await fetch(`http://127.0.0.1:${PORT}/api/health`)).status;
  expect(await health()).toBe(200);
  await drop();
  expect(await health()).toBe(503);
});
