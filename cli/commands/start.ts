import type { Command } from "commander";

const STORE_SETTINGS = `
Settings, from the environment:
  ROOTLINE_HOME        where Rootline keeps its data (default: ~/.rootline)
  DATABASE_URL         a Postgres 15 or later to use in place of the embedded one
  ROOTLINE_SECRET_KEY  encrypts stored secrets (default: secret.key in the home)`;

const WEB_SETTINGS = `
  PORT                 the dashboard's port (default: 3000)
  ROOTLINE_HOST        the address that it listens on (default: 127.0.0.1); any but loopback needs a sign-in
  ROOTLINE_URL         the address that people use, behind a proxy (see docs/security.md)`;

const RUNNER_SETTINGS = `
  ROOTLINE_CONCURRENCY how many runs a runner does at once (default: 4)
  ROOTLINE_LOG_LEVEL   info, warn, error or silent (default: info, or warn for start in a terminal)`;

function load(): Promise<typeof import("../serve/parts.ts")> {
  return import("../serve/parts.ts");
}

export function addStartCommand(program: Command): void {
  program
    .command("start")
    .summary("start the database, a runner and the dashboard")
    .description("Start the database, a runner and the dashboard, until Ctrl-C. A new store gets a sample company.")
    .addHelpText("after", STORE_SETTINGS + WEB_SETTINGS + RUNNER_SETTINGS)
    .action(async () => (await load()).serveAll());
}

export function addWebCommand(program: Command): void {
  program
    .command("web")
    .summary("start the dashboard alone")
    .description("Start the dashboard alone. Runs wait until a runner takes them.")
    .addHelpText("after", STORE_SETTINGS + WEB_SETTINGS)
    .action(async () => (await load()).serveDashboard());
}

export function addRunnerCommand(program: Command): void {
  program
    .command("runner")
    .summary("start a runner alone")
    .description("Start a runner alone. Any number of them, on any machines, can share one Postgres.")
    .option("--health", "start nothing, and exit 0 only if a runner on this machine is alive")
    .addHelpText("after", STORE_SETTINGS + RUNNER_SETTINGS)
    .action(async ({ health }) => {
      if (health) await (await import("../serve/runner-health.ts")).checkRunnerHealth();
      else await (await load()).serveRunner();
    });
}
