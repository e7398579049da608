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

test("a stricter contract says that stored records stay, and a fix says what it leaves beside it", async ({
  page,
  company,
}) => {
  await company.load("lots", [{ id: 1, code: "A" }, { id: 2 }]);
  await page.goto(`${company.path}/pipelines/lots/edit`);
  await page.getByLabel("Required: /code").check();
  await expect(
    page.getByText("1 of 2 stored records would break it, such as the record 2: /code is required"),
  ).toBeVisible();
  await checkQuality(page, "edit-stricter");
  await page.getByRole("button", { name: "Approve and save as v2" }).click();
  await expect(page).toHaveURL(/lots$/);

  await company.run("lots");
  await page.goto(`${company.path}/dead-letters`);
  await page.getByRole("link", { name: "Fix" }).click();
  const verdict = page.getByRole("status", { name: "Verdict" });
  await expect(page.getByLabel("Corrected payload")).toBeFocused();
  await page.getByLabel("Corrected payload").fill('{"id":3,"code":"B"}');
  await expect(verdict).toContainText("The record 2 has the original's id, and stays beside it.");
  await checkQuality(page, "dead-letter-beside");
  await page.getByLabel("Corrected payload").fill('{"id":2,"code":"B"}');
  await expect(verdict).toHaveText("It passes.A replay changes the record 2, and keeps its earlier version.");
});

test("the editor asks before a link, Back or a reload drops its changes", async ({ page, company }) => {
  await company.load("lots", [{ id: 1, qty: 1 }]);
  const asked = [];
  let answer = "dismiss";
  page.on("dialog", (dialog) => dialog[answer]().then(() => asked.push(dialog.type())));
  const link = (name) => page.getByRole("link", { name, exact: true });
  await page.goto(`${company.path}/pipelines/lots`);
  await link("Edit").click();
  await link("Cancel").click();
  await link("Edit").click();
  await page.getByLabel("Required: /qty").check();
  expect(asked).toEqual([]);

  await link("Runs").click();
  await expect.poll(() => asked).toEqual(["confirm"]);
  for (const [leave, type] of [
    ["history.back()", "confirm"],
    ["location.reload()", "beforeunload"],
  ]) {
    asked.length = 0;
    await page.getByRole("heading", { level: 1 }).click();
    await page.evaluate(leave);
    await expect.poll(() => asked).toEqual([type]);
  }
  await expect(page).toHaveURL(/edit$/);
  await expect(page.getByLabel("Required: /qty")).toBeChecked();

  answer = "accept";
  await link("Runs").click();
  await expect(page).toHaveURL(/runs$/);
});
