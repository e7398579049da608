import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { note } from "../cli/print.ts";
import { checkAddressIsFree } from "../cli/serve/address.ts";
import { startDashboard } from "../cli/serve/dashboard.ts";
import { PACKAGE_FOLDER } from "../cli/serve/package-folder.ts";
import { addSample } from "../cli/serve/parts.ts";
import { type Service, serve } from "../cli/serve/serve.ts";
import { describeError } from "../lib/base/errors.ts";
import { dashboardAddress } from "../lib/base/settings.ts";

/** Node restarts the runner when a file that it imports changes. */
async function watchRunner(): Promise<Service> {
  const args = ["--watch", "--watch-preserve-output", join(PACKAGE_FOLDER, "bin/rootline.js"), "runner"];
  const watcher = spawn(process.execPath, args, { stdio: ["ignore", "inherit", "inherit"] });
  const ended = once(watcher, "exit");
  return {
    async stop() {
      watcher.kill();
      await ended;
    },
  };
}

try {
  await checkAddressIsFree(dashboardAddress());
  await serve([addSample, watchRunner, (database) => startDashboard(database, "development")]);
} catch (error) {
  note(`Error: ${describeError(error)}`);
  process.exitCode = 1;
}
