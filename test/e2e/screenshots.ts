// Makes the pictures in docs/images/ from the sample company of a new installation: npm run screenshots
import { join } from "node:path";
import { chromium, expect as expectSoon } from "@playwright/test";
import { ROOT } from "../support/cli.ts";
import { findChromium, startServer, useScratchHome } from "./support/server.ts";

const expect = expectSoon.configure({ timeout: 120_000 });

await using stops = new AsyncDisposableStack();
stops.defer(useScratchHome());
const { url } = stops.adopt(await startServer("start"), ({ stop }) => stop());
const browser = stops.use(await chromium.launch({ executablePath: findChromium() }));
const page = await browser.newPage({ baseURL: url, deviceScaleFactor: 1.5 });

async function save(name, { colorScheme = "light", height = 720 } = {}) {
  await page.setViewportSize({ width: 1280, height });
  await page.emulateMedia({ colorScheme });
  await page.mouse.move(0, 0);
  await page.screenshot({ path: join(ROOT, "docs/images", `${name}.png`), animations: "disabled" });
}

await page.goto("/c/sample");
await expect(page.getByRole("table")).not.toContainText(/Not yet run|Queued|Running/);
await save("overview", { height: 1024 });

await page.goto("/c/sample/dead-letters");
await save("dead-letters");

await page.getByRole("link", { name: "Breaks the schema mes" }).click();
await expect(page).toHaveURL(/code=/);
await page.getByRole("link", { name: "Fix" }).first().click();
const editor = page.getByLabel("Corrected payload");
await editor.fill((await editor.inputValue()).replace(/("good_qty": )-\d+/, "$1188"));
await expect(page.getByRole("status", { name: "Verdict" })).toContainText("It passes.");
await save("fix");

await page.goto("/c/sample/pipelines/machine-events/records?q=alarm");
await save("records", { colorScheme: "dark" });
