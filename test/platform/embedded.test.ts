import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { openDatabase } from "../../db/open.ts";
import { listenError } from "../../lib/base/ports.ts";
import { ROOT } from "../support/cli.ts";
import { folderWith } from "../support/folder.ts";
import { PATIENTLY, postgresId, useNewHome } from "../support/home.ts";

/** Another process, with no locale set, that opens the store and then runs `script`. */
function startUser(script) {
  const source = `const { sql, close } = await (await import("./db/open.ts")).openDatabase(); ${script}`;
  const child = spawn(process.execPath, ["--input-type=module", "--eval", source], {
    cwd: ROOT,
    env: { ROOTLINE_HOME: process.env.ROOTLINE_HOME },
    stdio: ["pipe", "pipe", "inherit"],
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

test("processes that start at once share one durable UTF-8 server, and the last one stops it", async () => {
  const home = useNewHome();
  const users = ["a", "b", "c"].map((name) =>
    startUser(`await sql\`insert into milestones values ('${name}한')\`; await close()`),
  );
  expect(await Promise.all(users.map(async (user) => (await once(user, "exit"))[0]))).toEqual([0, 0, 0]);
  expect(postgresId(home)).toBeUndefined();

  const [first, second] = [await openDatabase(), await openDatabase()];
  await first.close();
  expect(await second.sql`select from milestones where length(name) = 2`).toHaveLength(3);
  expect(
    await second.sql`select current_setting('fsync') as fsync, current_setting('synchronous_commit') as sync`,
  ).toEqual([{ fsync: "on", sync: "on" }]);
  await second.close();
  expect(postgresId(home)).toBeUndefined();
  for (const folder of [home, dirname(home)]) expect(statSync(folder).mode & 0o777).toBe(0o700);
});

test("the server outlives a killed user, comes back after being killed itself, and stops after an abrupt exit", async () => {
  const home = useNewHome();
  const user = startUser(
    "await sql`insert into milestones values ('kept')`; console.log('ready'); process.stdin.resume()",
  );
  await once(user.stdout, "data");
  const firstId = postgresId(home);
  user.kill("SIGKILL");
  await once(user, "exit");

  const database = await openDatabase();
  expect(postgresId(home)).toBe(firstId);
  process.kill(firstId, "SIGKILL");
  await vi.waitFor(async () => {
    await database.revive();
    expect(postgresId(home)).not.toBe(firstId);
    expect(await database.sql`select name from milestones`).toEqual([{ name: "kept" }]);
  }, PATIENTLY);
  await database.close();

  await once(startUser("process.exit()"), "exit");
  await expect.poll(() => postgresId(home), PATIENTLY).toBeUndefined();
});

test("the server moves to another port when its own was taken", async () => {
  const home = useNewHome();
  await (await openDatabase()).close();
  const { port } = JSON.parse(readFileSync(join(home, "postgres/access.json"), "utf8"));
  await using _squatter = createServer().listen(port, "127.0.0.1");
  const database = await openDatabase();
  await database.close();
  expect(new URL(database.url).port).not.toBe(`${port}`);
});

test("a home that cannot be made is named in the error", async () => {
  useNewHome();
  const home = join(folderWith({ file: "" }), "file");
  vi.stubEnv("ROOTLINE_HOME", home);
  await expect(openDatabase()).rejects.toThrow(`Cannot write ${home}`);
});

test("a test run that is killed leaves no server and no folder", async () => {
  const temporary = folderWith();
  const source = `
    await (await import("./test/support/global-setup.ts")).default();
    await (await import("./db/open.ts")).openDatabase();
    process.stdout.write(process.env.ROOTLINE_HOME);`;
  const run = spawn(process.execPath, ["--input-type=module", "--eval", source], {
    cwd: ROOT,
    env: { TMPDIR: temporary },
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void run.kill("SIGKILL"));
  const [home] = await once(run.stdout, "data");
  const { port } = JSON.parse(readFileSync(join(`${home}`, "postgres/access.json"), "utf8"));
  expect(await listenError("127.0.0.1", port)).toBeDefined();
  run.kill("SIGKILL");
  await expect.poll(() => readdirSync(temporary), PATIENTLY).toEqual([]);
  expect(await listenError("127.0.0.1", port)).toBeUndefined();
});
