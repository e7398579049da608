import type { Database } from "../../db/open.ts";
import { dashboardAddress } from "../../lib/base/settings.ts";
import { setUpSample } from "../../lib/ops/sample/set-up-sample.ts";
import { startAlerts } from "../../runner/alerts.ts";
import { startRunner } from "../../runner/index.ts";
import { checkAddressIsFree } from "./address.ts";
import { ensureDashboardIsBuilt, startDashboard } from "./dashboard.ts";
import { serve } from "./serve.ts";

export async function addSample(store: Database): Promise<undefined> {
  await setUpSample({ store, actor: { kind: "system" } });
}

async function prepareDashboard(): Promise<void> {
  await checkAddressIsFree(dashboardAddress());
  await ensureDashboardIsBuilt();
}

export async function serveAll(): Promise<void> {
  // In a terminal, the lines of ordinary runs would bury the dashboard's address.
  if (process.stderr.isTTY) process.env.ROOTLINE_LOG_LEVEL ||= "warn";
  await prepareDashboard();
  await serve([addSample, startRunner, startDashboard]);
}

export async function serveDashboard(): Promise<void> {
  await prepareDashboard();
  await serve([startDashboard, startAlerts]);
}

export function serveRunner(): Promise<void> {
  return serve([startRunner]);
}
