import { AxeBuilder } from "@axe-core/playwright";
import { expect } from "@playwright/test";

const PHONE = { width: 390, height: 844 };

async function seriousFindings(page) {
  const { violations } = await new AxeBuilder({ page })
    .options({ resultTypes: ["violations"] })
    .setLegacyMode()
    .analyze();
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`));
}

/**
 * Checks the page as it stands, in light, in dark and at phone width: no serious axe finding, and no sideways scroll.
 * It leaves a screenshot of each in test-results/pages/.
 */
export async function checkQuality(page, name) {
  const desktop = page.viewportSize();
  await expect(page).toHaveTitle(/Rootline/);
  for (const [view, colorScheme, size] of [
    ["dark", "dark", desktop],
    ["phone", "light", PHONE],
    ["light", "light", desktop],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize(size);
    await page.screenshot({ path: `test-results/pages/${name}-${view}.png`, fullPage: true, caret: "initial" });
    expect.soft(await seriousFindings(page), `${name}, ${view}`).toEqual([]);
    const width = await page.evaluate(() => document.documentElement.scrollWidth);
    expect.soft(width, `the width of ${name}, ${view}`).toBeLessThanOrEqual(size.width);
  }
}
