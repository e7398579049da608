import { defineConfig } from "@playwright/test";
import { findChromium } from "./support/server.ts";

const executablePath = findChromium();

export default defineConfig({
  testMatch: "*.spec.ts",
  outputDir: "../../test-results",
  globalSetup: executablePath && "./support/global-setup.ts",
  workers: 1,
  forbidOnly: true,
  reporter: "list",
  timeout: 180_000,
  expect: { timeout: 30_000 },
  use: {
    baseURL: process.env.ROOTLINE_TEST_URL,
    launchOptions: { executablePath },
    viewport: { width: 1360, height: 900 },
    timezoneId: "Asia/Kathmandu",
    actionTimeout: 30_000,
    screenshot: "only-on-failure",
  },
});
