import { expect, test } from "./support/test.ts";

test("Run shows its counts without a reload, and a replay takes a dead letter through a new contract", async ({
  page,
  company,
}) => {
  company.write("lots.jsonl", [{ id: 1, line: "A" }, { id: 2, line: "B" }, { id: 3 }]);
  await company.add("lots", { required_paths: ["/line"] });
  await page.goto(company.path);
  const row = page.getByRole("row", { name: "lots" });
  const [records, deadLetters] = [row.getByRole("cell").nth(2), row.getByRole("cell").nth(3)];
  await expect(row).toContainText("Not yet run");

  await page.getByRole("button", { name: "Run lots" }).click();
  await expect(records).toHaveText("2");
  await expect(deadLetters).toHaveText("1");

  await company.add("lots", { version: "v2" });
  await deadLetters.getByRole("link").click();
  await page.getByRole("button", { name: "Replay all 1" }).click();
  await expect(page.getByText("Done: 1 resolved.")).toBeVisible();
  await page.getByRole("link", { name: "Overview" }).click();
  await expect(records).toHaveText("3");
  await expect(deadLetters).toHaveText("0");
});
