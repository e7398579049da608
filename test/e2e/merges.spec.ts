import { checkQuality } from "./support/quality.ts";
import { download, expect, fact, test } from "./support/test.ts";

async function loadPlant(company) {
  await company.load("mes", [
    '{"id":"m1","lot":"L-1","qty":"1.250","line":"A","serial":9007199254740993}',
    { id: "m2", lot: "L-2", qty: "7", line: "A" },
    { id: "m3", lot: "L-3", qty: "9", line: "B" },
    { id: "m4", lot: "L-4", qty: "3", line: "B" },
  ]);
  await company.load("erp", [
    { id: "e1", Lot: "l-1 ", line: "C" },
    { id: "e2", Lot: "L-2", line: "A" },
  ]);
  await company.load("qms", [
    { id: "q1", batch: "L-1" },
    { id: "q2", batch: "L-1" },
    { id: "q3", batch: "L-3" },
    { id: "q4" },
  ]);
}

const region = (page, name) => page.getByRole("region", { name, exact: true });

test("a merge is built from real fields, runs, shows an entity's origins and is downloaded", async ({
  page,
  company,
}) => {
  await loadPlant(company);
  await page.goto(`${company.path}/merges`);
  await page.getByRole("link", { name: "Add merge" }).click();
  await expect(page.getByText("No inputs yet")).toBeVisible();

  const input = (name) => page.getByRole("group", { name: `Input ${name}` });
  const rate = (name) => region(page, "Match rates").getByRole("listitem", { name });
  await page.getByLabel("Add an input").selectOption({ label: "mes" });
  await input("mes").getByLabel("Add a key field").selectOption("/lot");
  await page.getByLabel("Add an input").selectOption({ label: "qms" });
  await expect(region(page, "Match rates")).toContainText("No key is in two inputs");
  await input("qms").getByRole("button", { name: "Remove this input" }).click();
  await page.getByLabel("Add an input").selectOption({ label: "erp" });
  await expect(input("erp").getByRole("button", { name: "Remove /Lot from the key" })).toBeVisible();
  await expect(rate("erp")).toContainText('50% matched, 1 of 2 rowsIn no other input: "l-1 "');
  await page.getByLabel("Ignore spaces around keys").check();
  await page.getByLabel("Ignore letter case in keys").check();
  await expect(rate("erp")).toContainText("100% matched");

  await page.getByLabel("Add an input").selectOption({ label: "qms" });
  await input("qms").getByLabel("Add a key field").selectOption("/batch");
  await expect(region(page, "Preview")).toContainText("1 row would be passed over for another with the same key.");
  await input("qms").getByLabel("Collect all").check();
  await input("qms").getByLabel("Name of the list").fill("claims");
  for (const path of ["/qty", "/line", "/serial"]) await input("mes").getByLabel("Add a field").selectOption(path);
  await input("mes").getByLabel("Name for /qty").fill("pieces");
  await page.keyboard.press("Tab");
  await input("mes").getByLabel("Cast pieces").selectOption("integer");
  await input("mes").getByLabel("The locale of pieces").fill("de-DE");
  await expect(
    region(page, "Preview").getByRole("row", { name: /l-1 mes, erp, qms 1250 C 9007199254740993/ }),
  ).toBeVisible();
  await expect(rate("mes")).toContainText("75% matched");
  await expect(rate("qms")).toContainText("1 record would be rejected");

  await page.getByLabel("Name", { exact: true }).fill("mes");
  await page.getByRole("button", { name: "Add and run" }).click();
  await expect(page.getByLabel("Name", { exact: true })).toHaveAccessibleDescription(/has this name already/);
  await page.getByLabel("Name", { exact: true }).fill("lots");
  await checkQuality(page, "merge-builder");
  await page.getByRole("button", { name: "Add and run" }).click();

  const lots = region(page, "lots");
  for (const [name, value] of Object.entries({
    Records: "4",
    Total: "9",
    Written: "4",
    Duplicates: "0",
    "Dead letters": "1",
  }))
    await expect(fact(lots, name)).toHaveText(value);
  await checkQuality(page, "merges");
  const keyed = await download(page, "JSON by key", lots);
  expect(keyed.text).toContain('"l-1":{"pieces":1250,"line":"C","serial":9007199254740993,');
  expect([keyed.name, Object.keys(JSON.parse(keyed.text).lots)]).toEqual(["lots.json", ["l-1", "l-2", "l-3", "l-4"]]);

  await page.goto(`${company.path}/pipelines/lots/records/view?id=l-1`);
  const origin = (name) => region(page, "Origins").getByRole("listitem", { name, exact: true });
  await expect(origin("line")).toHaveText('line"C"erpe1Overruled: "A"mesm1');
  await expect(origin("claims").getByRole("link")).toHaveText(["q1", "q2"]);
  await checkQuality(page, "merge-origins");
  await origin("line").getByRole("link", { name: "m1" }).click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("m1");
  await expect(region(page, "Origins")).toHaveCount(0);
});

test("a merge is edited as JSON and by form, and its dead letter is judged by its key", async ({ page, company }) => {
  await loadPlant(company);
  const merge = { mode: "join", inputs: [{ pipeline: "qms", key_paths: ["/batch"] }] };
  await company.add("claims", { record_id_paths: [], driver: { kind: "merge", merge } });
  await page.goto(`${company.path}/merges`);
  await expect(fact(region(page, "claims"), "Duplicates")).toHaveText("1");
  await page.goto(`${company.path}/pipelines/claims`);
  await page.getByRole("link", { name: "Edit", exact: true }).click();
  await expect(page).toHaveURL(/edit\?name=claims$/);
  await page.goto(`${company.path}/merges/edit?merge=claims`);
  await expect(page.getByRole("button", { name: "Save and rebuild" })).toBeEnabled();

  const editor = page.getByLabel("The merge's interface");
  const text = await editor.inputValue();
  await editor.fill(text.slice(0, -2));
  await expect(page.getByText("The form cannot show this interface")).toBeVisible();
  await expect(region(page, "Match rates")).toContainText("is not valid JSON at line");
  await editor.fill(text.replace('"key_paths"', '"fields": { "label": { "expr": "$uppercase(id)" } }, "key_paths"'));
  await expect(page.getByLabel("Name for $uppercase(id)")).toHaveValue("label");
  await page.getByLabel("Mode", { exact: true }).selectOption("dedupe");
  await expect(region(page, "Preview").getByRole("row", { name: "L-1 Q1" })).toBeVisible();
  await page.getByRole("button", { name: "Save and rebuild" }).click();
  await expect(region(page, "claims")).toContainText("Union of qms");
  await expect
    .poll(async () => (await page.request.get(`${company.path}/merges/export?merge=claims`)).text())
    .toContain('"L-1":{"label":"Q1"}');

  await fact(region(page, "claims"), "Dead letters").getByRole("link").click();
  await page.locator('a[href*="/dead-letters/"]:not([href*="export"])').first().click();
  const link = region(page, "Your fix").getByRole("link", { name: "the record q4 of qms" });
  await expect(link).toHaveAttribute("href", `${company.path}/pipelines/qms/records/view?id=q4`);
  await page.getByLabel("Corrected payload").fill('{"id":"q4","batch":"L-9"}');
  await expect(page.getByRole("status", { name: "Verdict" })).toContainText("It passes");
  await checkQuality(page, "merge-dead-letter");
  await page.getByRole("button", { name: "Save and replay" }).click();
  await expect(page.getByText("Fixed and replayed.")).toBeVisible();
});
