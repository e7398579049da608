import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { joinServer } from "../../db/embedded/server.ts";

/** Keeps tests away from the developer's own store, and stops the run's Postgres if a test started it. */
export default async function setUp() {
  const folder = mkdtempSync(join(tmpdir(), "rootline-tests-"));
  chmodSync(folder, 0o711);
  for (const name of ["DATABASE_URL", "ROOTLINE_SECRET_KEY", "ROOTLINE_HOST", "PORT"]) delete process.env[name];
  process.env.ROOTLINE_HOME = join(folder, "home");
  process.env.ROOTLINE_TEST_POSTGRES = join(folder, "postgres");
  const server = await joinServer(process.env.ROOTLINE_TEST_POSTGRES);
  return async () => {
    await server.leave();
    rmSync(folder, { recursive: true, force: true });
  };
}
