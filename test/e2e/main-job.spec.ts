import { checkQuality } from "./support/quality.ts";
import { expect, test } from "./support/test.ts";

test("Run shows its counts without a reload", async ({ page, company }) => {
  company.write("lots.jsonl", [{ id: 1, line: "A" }, { id: 2, line: "B" }, { id: 3 }]);
  await company.add("lots", { required_paths: ["/line"] });
  await page.goto(company.path);
  const row = page.getByRole("row", { name: "lots" });
  await expect(row).toContainText("Not yet run");

  await page.getByRole("button", { name: "Run lots" }).click();
  await expect(row.getByRole("cell").nth(2)).toHaveText("2");
  await expect(row.getByRole("cell").nth(3)).toHaveText("1");
  await checkQuality(page, "overview");
});
