import { checkQuality } from "./support/quality.ts";
import { expect, test } from "./support/test.ts";

test("a company is created from the first page, with errors in place", async ({ page }) => {
  await page.goto("/");
  await expect(page.getByRole("row", { name: "Sample Gearworks" })).toContainText("Sample");
  await checkQuality(page, "companies");

  const name = `Müller & Söhne ${Date.now()}`;
  await page.getByRole("button", { name: "New company" }).click();
  await page.keyboard.type(name);
  const slug = await page.getByLabel("Slug").inputValue();
  expect(slug).toMatch(/^muller-sohne-\d+$/);

  await page.getByLabel("Slug").fill("Not a slug");
  await page.keyboard.press("Enter");
  await expect(page.getByLabel("Slug")).toHaveAccessibleDescription(/lower-case letters/);
  await checkQuality(page, "new-company");
  await page.getByLabel("Slug").fill("sample");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("already");

  await page.getByLabel("Slug").fill(slug);
  await page.keyboard.press("Enter");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(name);
  await expect(page.getByText("No pipelines yet")).toBeVisible();
});

test("an address that names nothing is a 404", async ({ page, company }) => {
  for (const path of ["/c/nobody", "/c/%00", `${company.path}/pipelines/none`, `${company.path}/runs/1e3`]) {
    expect((await page.goto(path)).status(), path).toBe(404);
    await expect(page.getByRole("heading", { name: "Not found" })).toBeVisible();
  }
  await checkQuality(page, "not-found");
});

test("a pipeline's name may hold what an address escapes", async ({ page, company, request }) => {
  const name = '50% "süß" #1? a%20b';
  company.write("odd.jsonl", [{ id: 1 }]);
  await company.add(name, { driver: { kind: "jsonl", input: "odd.jsonl" } });
  await page.goto(company.path);
  await page.getByRole("table").getByRole("link", { name, exact: true }).click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(name);
  await page.getByRole("button", { name: `Run ${name}` }).click();
  await expect(page.getByRole("table", { name: "Runs" })).toContainText("Succeeded");
  await expect(page.getByRole("link", { name: "Summary" })).toHaveAttribute("aria-current", "page");
  await checkQuality(page, "pipeline");

  const response = await request.get(`${page.url()}/export?format=csv`);
  expect(await response.text()).toMatch(/id\r?\n1/);
  expect(response.headers()["content-disposition"]).toContain("50_ _s");
});
