import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { joinServer } from "../../db/embedded/server.ts";

/** Keeps tests away from the developer's own store, and gives them one folder, which goes however the run ends. */
export default async function setUp() {
  const folder = mkdtempSync(join(tmpdir(), "rootline-tests-"));
  chmodSync(folder, 0o711);
  const sweeper = spawn(process.execPath, [join(import.meta.dirname, "sweeper.ts"), folder], {
    detached: true,
    stdio: ["pipe", "ignore", "inherit"],
  });
  const swept = once(sweeper, "exit");
  for (const name of ["DATABASE_URL", "ROOTLINE_SECRET_KEY", "ROOTLINE_HOST", "PORT"]) delete process.env[name];
  process.env.TMPDIR = folder;
  process.env.ROOTLINE_HOME = join(folder, "home");
  process.env.ROOTLINE_TEST_POSTGRES = join(folder, "postgres");
  const server = await joinServer(process.env.ROOTLINE_TEST_POSTGRES);
  return async () => {
    await server.leave();
    sweeper.stdin.end();
    await swept;
  };
}
