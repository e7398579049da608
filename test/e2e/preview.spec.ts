import { getPipeline } from "../../lib/ops/pipelines/list.ts";
import { checkQuality } from "./support/quality.ts";
import { expect, test } from "./support/test.ts";

test("a preview shows what a run would do and why, and writes nothing", async ({ page, company }) => {
  await company.load(
    "lots",
    [
      { id: 1, qty: 1 },
      { id: 2, qty: 2 },
    ],
    { required_paths: ["/qty"] },
  );
  company.write("lots.jsonl", [{ id: 1, qty: 1 }, '{"id":2,"qty":12345678901234567890}', { id: 3, qty: 3 }, { id: 4 }]);
  const before = await company.call(getPipeline, { pipeline: "lots" });
  await page.goto(`${company.path}/pipelines/lots`);
  await page.getByRole("link", { name: "Preview" }).click();
  for (const name of ["New 1", "Changed 1", "Unchanged 1", "Filtered 0", "Rejected 1"]) {
    await expect(page.getByRole("button", { name, exact: true })).toBeVisible();
  }
  await expect(page.getByRole("table", { name: "Reasons" })).toContainText("/qty is required");
  await checkQuality(page, "preview");
  await page.getByRole("button", { name: "Changed 1", exact: true }).click();
  await expect(page.locator("ins")).toContainText("12345678901234567890");
  expect(await company.call(getPipeline, { pipeline: "lots" })).toEqual(before);
});

test("an edit shows the dead letters that it lets through, and warns of a new id", async ({ page, company }) => {
  const records = [
    { id: 1, line: "A", qty: 1 },
    { id: 2, line: "A", qty: 1 },
    { id: 3, line: "B" },
    { id: 4, qty: 1 },
  ];
  await company.load("lots", records, { required_paths: ["/line", "/qty"] });
  await page.goto(`${company.path}/pipelines/lots/edit`);
  await expect(page.getByText("lets through none of 2 open dead letters")).toBeVisible();
  await page.getByLabel("Required: /qty").uncheck();
  await expect(page.getByText("lets through 1 of 2 open dead letters")).toBeVisible();

  await page.getByLabel("Id: /line").check();
  await page.getByLabel("Id: /id").uncheck();
  await expect(page.getByText("The id changes from /id to /line.")).toBeVisible();
  await expect(page.getByText("2 would get another id, and 1 would share one")).toBeVisible();
  await checkQuality(page, "edit");
});
