import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { folderWith } from "./folder.ts";

export const PATIENTLY = { timeout: 60_000, interval: 25 };

/** The process id of a home's embedded Postgres, while its lock file exists. */
export function postgresId(home) {
  const path = join(home, "postgres/data/postmaster.pid");
  return existsSync(path) ? Number.parseInt(readFileSync(path, "utf8"), 10) : undefined;
}

/** A ROOTLINE_HOME that does not exist yet, under a private folder and with a space in its name. It is set in this process too. */
export function useNewHome() {
  const home = join(folderWith(), "my home");
  vi.stubEnv("ROOTLINE_HOME", home);
  onTestFinished(async () => {
    vi.unstubAllEnvs();
    if (!postgresId(home)) return;
    process.kill(postgresId(home), "SIGQUIT");
    await vi.waitFor(() => expect(postgresId(home)).toBeUndefined(), PATIENTLY);
  });
  return home;
}
