import { type ChildProcess, fork, spawn } from "node:child_process";
import { once } from "node:events";
import { extname, join } from "node:path";
import type { Database } from "../../db/open.ts";
import { RootlineError } from "../../lib/base/errors.ts";
import { dashboardAddress, homeFolder } from "../../lib/base/settings.ts";
import { note, print } from "../print.ts";
import { checkAccessSettings, offerFirstUser } from "./access.ts";
import { addressUrl } from "./address.ts";
import { PACKAGE_FOLDER, RUNS_FROM_SOURCES } from "./package-folder.ts";
import type { Service } from "./serve.ts";

type Mode = "production" | "development";

const WEB_SERVER = join(import.meta.dirname, `web-server${extname(import.meta.filename)}`);

/** In a clone, builds the dashboard if it is missing or stale. An installed copy comes built. */
export async function ensureDashboardIsBuilt(): Promise<void> {
  if (!RUNS_FROM_SOURCES) return;
  const build = spawn(process.execPath, [join(PACKAGE_FOLDER, "scripts/build.js")], { stdio: "inherit" });
  const [status] = await once(build, "exit");
  if (status !== 0) throw new RootlineError("BUILD_FAILED", "The dashboard was not built, so it cannot start.");
}

async function launch(databaseUrl: string, mode: Mode): Promise<ChildProcess> {
  const env = {
    ...process.env,
    DATABASE_URL: databaseUrl,
    ROOTLINE_HOME: homeFolder(),
    NODE_ENV: mode,
    NEXT_TELEMETRY_DISABLED: "1",
  };
  // Detached, it misses the terminal's Ctrl-C and stops when it is told to.
  const child = fork(WEB_SERVER, { env, detached: true, stdio: ["ignore", "inherit", "inherit", "ipc"] });
  const listens = await Promise.race([once(child, "message").then(() => true), once(child, "exit").then(() => false)]);
  if (!listens) throw new RootlineError("DASHBOARD_FAILED", "The dashboard did not start. The cause is above.");
  return child;
}

function hasEnded(child: ChildProcess): boolean {
  return child.exitCode !== null || child.signalCode !== null;
}

/** Starts the dashboard's process, and prints its address once it answers. */
export async function startDashboard(database: Database, mode: Mode = "production"): Promise<Service> {
  const { url } = database;
  const address = addressUrl(dashboardAddress());
  await checkAccessSettings(database);
  let child = await launch(url, mode);
  await offerFirstUser(database, address);
  print(`Rootline is running at ${address}`);
  return {
    async revive() {
      if (!hasEnded(child)) return;
      note(`The dashboard ended (${child.signalCode ?? `status ${child.exitCode}`}). Starting it again.`);
      child = await launch(url, mode);
    },
    async stop() {
      if (hasEnded(child)) return;
      if (child.connected) child.disconnect();
      await once(child, "exit");
    },
  };
}
