import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { startRootline } from "../../support/cli.ts";
import { freePort } from "../../support/port.ts";
import { findProgram } from "../../support/programs.ts";

/** The browser that ROOTLINE_TEST_CHROMIUM names, or else `chromium` on the PATH. */
export function findChromium() {
  return process.env.ROOTLINE_TEST_CHROMIUM || findProgram("chromium", "chromium");
}

/** Makes a scratch ROOTLINE_HOME the one of this process and its children. Returns what removes it. */
export function useScratchHome() {
  const folder = mkdtempSync(join(tmpdir(), "rootline-e2e-"));
  chmodSync(folder, 0o711);
  for (const name of ["DATABASE_URL", "ROOTLINE_SECRET_KEY", "ROOTLINE_HOST"]) delete process.env[name];
  process.env.ROOTLINE_HOME = join(folder, "home");
  return () => rmSync(folder, { recursive: true, force: true });
}

/** Runs `rootline start` or `rootline web` on `env.PORT` or a free port, and waits until it answers. */
export async function startServer(command, env = {}) {
  const port = env.PORT ?? (await freePort());
  const { child, output, done } = startRootline([command], { env: { ...env, PORT: String(port) } });
  while (!output.stdout.includes(`localhost:${port}`)) {
    if (await Promise.race([done, sleep(50)])) throw new Error(`rootline ${command} ended:\n${output.stderr}`);
  }
  function stop() {
    child.kill();
    return done;
  }
  return { url: `http://127.0.0.1:${port}`, output, stop };
}
