import { checkQuality } from "./support/quality.ts";
import { expect, test } from "./support/test.ts";

test("changed fields show on the run and the pipeline until they are accepted", async ({ page, company }) => {
  await company.load(
    "lots",
    [1, 2, 3].map((id) => ({ id, qty: 1, line: "A" })),
  );
  company.write(
    "lots.jsonl",
    [1, 2, 3].map((id) => ({ id, qty: "1", hall: 2 })),
  );
  const run = await company.run("lots");
  const drift = page.getByRole("region", { name: "Schema drift" });

  await page.goto(company.path);
  await expect(page.getByRole("row", { name: "lots" })).toContainText("3 changes wait to be accepted");
  await page.goto(`${company.path}/pipelines/lots`);
  await expect(drift.locator("tbody tr")).toHaveText([
    /Gone\s*\/line/,
    /Retyped\s*\/qty.*was number, now string/,
    /Added\s*\/hall/,
  ]);
  await checkQuality(page, "drift");
  await drift.getByRole("button", { name: "Accept added /hall" }).click();
  await expect(drift.locator("tbody tr")).toHaveCount(2);

  await drift
    .getByRole("link", { name: `Run #${run.id}` })
    .first()
    .click();
  await expect(drift.getByText("Accepted by")).toHaveCount(1);
  await checkQuality(page, "drift-run");
  await drift.getByRole("button", { name: "Accept all 2" }).click();
  await expect(drift.getByText("Accepted by")).toHaveCount(3);
  await page.goto(`${company.path}/pipelines/lots`);
  await expect(page.getByText("Healthy")).toBeVisible();
  await expect(drift).toBeHidden();
});
