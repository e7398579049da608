import { checkQuality } from "./support/quality.ts";
import { download, expect, fact, test } from "./support/test.ts";

const CONTRACT = { required_paths: ["/line"], schema: { properties: { qty: { type: "integer", minimum: 0 } } } };

test("a dead letter is fixed with a live verdict, and stays fixed when it is sent again", async ({ page, company }) => {
  const lines = ['{"id":"L1","serial":9007199254740993,"note":"<b>x</b>","qty":-4}', '{"id":"L2","line":"B","qty":7'];
  await company.load("lots", lines, CONTRACT);
  await page.goto(`${company.path}/dead-letters`);
  await page.getByRole("link", { name: "/line is required" }).click();

  const original = page.getByRole("region", { name: "Original" });
  const editor = page.getByLabel("Corrected payload");
  const verdict = page.getByRole("status", { name: "Verdict" });
  await expect(original.getByRole("note")).toHaveText([/\/line is required/, /\/qty must be at least 0/]);
  await expect(original).toContainText('"serial": 9007199254740993');
  await expect(original).toContainText("<b>x</b>");
  await expect(page.getByRole("button", { name: "Save and replay" })).toBeDisabled();

  await expect(editor).toBeFocused();
  await page.keyboard.type('"A"');
  await expect(verdict.getByRole("listitem")).toHaveText([/\/qty/]);
  await checkQuality(page, "dead-letter");
  await editor.fill((await editor.inputValue()).replace("-4", "4"));
  await expect(verdict).toContainText("A replay adds the new record L1");
  await editor.press("Control+Enter");
  await expect(page.getByText("Fixed and replayed.")).toBeVisible();
  await expect(original).toContainText('"qty": -4');
  await expect(page.getByRole("link", { name: "Next dead letter" })).toBeFocused();
  await checkQuality(page, "dead-letter-fixed");

  await page.keyboard.press("Enter");
  await expect(page.getByText("The original breaks off")).toBeVisible();
  await expect(verdict).toContainText("A replay adds the new record L2");
  await checkQuality(page, "dead-letter-broken");
  await page.getByRole("button", { name: "Save and replay" }).click();
  await page.getByRole("link", { name: "See the record" }).click();
  await expect(page.getByRole("link", { name: "from dead letter" })).toBeVisible();

  expect((await company.load("lots", [...lines, '{"id":"L3","line":"C"}'], CONTRACT)).counts).toMatchObject({
    unchanged: 2,
    rejected: 0,
  });
  await page.goto(`${company.path}/dead-letters`);
  await expect(page.getByText("No open dead letters")).toBeVisible();
  await page.goto(`${company.path}/pipelines/lots/records/view?id=L1`);
  await expect(page.getByRole("region", { name: "Payload" })).toContainText('"serial": 9007199254740993');
});

test("groups narrow the list, and a selection or the whole filter is discarded, reopened or replayed", async ({
  page,
  company,
}) => {
  const many = (count, record) => Array.from({ length: count }, (_, id) => ({ id, ...record }));
  await company.load("lots", many(60, {}), CONTRACT);
  await company.load("claims", many(3, { line: "A", qty: -1 }), CONTRACT);
  await page.goto(`${company.path}/dead-letters`);
  const groups = page.getByRole("navigation", { name: "Reasons" }).getByRole("link");
  await expect(groups).toHaveText([
    /All reasons 63/,
    /Missing value.*lots.*\/line 60/,
    /Breaks the schema.*claims.*\/qty 3/,
  ]);
  await page.getByRole("link", { name: "Next page" }).click();
  await expect(page.locator("tbody tr")).toHaveCount(13);
  await checkQuality(page, "dead-letters");

  await groups.nth(2).click();
  await expect(page.locator("tbody tr")).toHaveCount(3);
  expect((await download(page, "JSONL")).text.trim().split("\n")).toHaveLength(3);
  for (const index of [0, 1]) await page.getByLabel("Select dead letter").nth(index).check();
  await page.getByRole("button", { name: "Discard 2 selected" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Discard" }).click();
  await expect(page.getByText("Done: 2 discarded.")).toBeVisible();
  await expect(page.getByRole("link", { name: "Dead letters 61" })).toBeVisible();

  await page.getByRole("link", { name: "Discarded", exact: true }).click();
  await page.getByRole("button", { name: "Reopen all 2" }).click();
  await expect(page.getByText("Done: 2 reopened.")).toBeVisible();

  await company.add("lots", { version: "v2" });
  await page.getByRole("link", { name: "Dead letters 63" }).click();
  await page.getByRole("button", { name: "Replay all 63" }).click();
  await expect(page.getByText("Done: 60 resolved.")).toBeVisible();
  await expect(page.getByText("Done: 3 rejected again.")).toBeVisible();

  await page.getByRole("link", { name: "Fix" }).first().click();
  await expect(fact(page, "Place in the source")).toHaveText("claims.jsonl, line 1");
  await page.getByRole("button", { name: "Discard" }).click();
  await expect(page.getByRole("link", { name: "Dead letters 2" })).toBeVisible();
  await page.getByRole("button", { name: "Reopen" }).click();
  await expect(page.getByRole("link", { name: "Dead letters 3" })).toBeVisible();
});

test("a filter that cannot be read blocks bulk actions", async ({ page, company }) => {
  await company.load("lots", [{ id: 1 }], CONTRACT);
  for (const query of ["run=1x", "pipeline=lost", "status=opn", "cde=INVALID_JSON", "code=%00"]) {
    await page.goto(`${company.path}/dead-letters?${query}`);
    await expect(page.getByRole("main").getByRole("alert"), query).toContainText("This filter cannot be read.");
    await expect(page.getByRole("button", { name: /Replay|Discard/ })).toHaveCount(0);
  }
});
