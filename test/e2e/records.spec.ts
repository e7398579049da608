import { checkQuality } from "./support/quality.ts";
import { download, expect, fact, test } from "./support/test.ts";

test("records have columns from the data, and are searched, filtered and exported", async ({ page, company }) => {
  const plain = Array.from({ length: 55 }, (_, index) => ({ id: `L${index}`, line: index % 2 ? "A" : "B" }));
  const odd = '{"id":"odd","line":"A","serial":12345678901234567890.10,"site":{"city":"M\\u00fcnchen\\u0000"}}';
  await company.load("lots", [...plain, odd]);
  await page.goto(`${company.path}/pipelines/lots/records`);
  const ids = page.getByRole("table", { name: "Records" }).getByRole("link");
  await expect(page.getByRole("columnheader")).toHaveText(["id", "line", "serial", "/site/city", "Written"]);
  await expect(page.getByRole("cell", { name: "12345678901234567890.10" })).toBeVisible();
  await page.getByRole("link", { name: "Next page" }).click();
  await expect(ids).toHaveCount(6);

  await page.getByRole("searchbox").fill("MÜNCH");
  await page.keyboard.press("Enter");
  await expect(ids).toHaveText(["odd"]);

  await page.getByRole("searchbox").fill("L1");
  await page.getByLabel("Field").fill("line");
  await page.getByLabel("Value").fill("B");
  await page.keyboard.press("Enter");
  await expect(ids).toHaveText(["L18", "L16", "L14", "L12", "L10"]);
  await expect(page.getByText("A record has the id L1.")).toBeVisible();
  await expect(page).toHaveURL(/q=L1&field=line&value=B$/);
  await checkQuality(page, "records");
  const { name, text } = await download(page, "CSV");
  expect([name, ...text.trim().split(/\r?\n/)]).toEqual([
    "lots.csv",
    "id,line",
    "L10,B",
    "L12,B",
    "L14,B",
    "L16,B",
    "L18,B",
  ]);

  await page.goBack();
  await expect(page.getByRole("searchbox")).toHaveValue("MÜNCH");
});

test("a record's page shows its versions as diffs, its sightings and its place, whatever its id", async ({
  page,
  company,
}) => {
  const id = "../a/b?c=%20 #&+ü";
  const runs = [];
  for (const [index, qty] of [1, 2, 2].entries())
    runs.push(await company.load("lots", [{ id: `other ${index}` }, { id, qty }]));
  await page.goto(`${company.path}/pipelines/lots/records`);
  await page.getByRole("link", { name: id }).click();

  await expect(page.getByRole("heading", { level: 1 })).toHaveText(id);
  await expect(page.getByRole("deletion")).toHaveText('"qty": 1');
  await expect(page.getByRole("insertion")).toHaveText('"qty": 2');
  await expect(fact(page, "Place in the source")).toHaveText("lots.jsonl, line 2");
  await expect(page.getByRole("region", { name: "Runs that saw it" }).getByRole("link")).toHaveText(
    runs.map((run) => `#${run.id}`).reverse(),
  );
  const timeOf = async (name) => new Date(await fact(page, name).locator("time").getAttribute("datetime")).getTime();
  expect(await timeOf("First seen")).toBeLessThanOrEqual(runs[0].finishedAt.getTime());
  expect(await timeOf("Last seen")).toBeGreaterThanOrEqual(runs[2].startedAt.getTime());
  await checkQuality(page, "record");
  expect(JSON.parse((await download(page, "JSONL")).text)).toMatchObject({
    record_id: id,
    payload: { data: { qty: 2 } },
  });
});

test("a long search shows what it has, and goes on by itself to the oldest record", async ({ page, company }) => {
  const last = 249_999;
  await company.load(
    "lots",
    Array.from({ length: last + 1 }, (_, id) => (id % last === 0 ? { id } : { id, line: "A" })),
  );
  await page.goto(`${company.path}/pipelines/lots/records?field=line&op=empty`);
  const ids = page.getByRole("table", { name: "Records" }).getByRole("link");
  await expect(ids.first()).toHaveText(String(last));
  await expect(ids).toHaveText([String(last), "0"]);
  await expect(page.getByText("Still looking")).toBeHidden();
});

test("a wide table shows on which side it hides columns, and says when it leaves fields out", async ({
  page,
  company,
}) => {
  const fields = Object.fromEntries(Array.from({ length: 45 }, (_, index) => [`field_${index}`, "some text"]));
  await company.load("wide", [{ id: 1, ...fields }]);
  await company.load("narrow", [{ id: 1, qty: 1 }]);
  const cues = page.getByRole("button", { name: /^Scroll/ });
  await page.goto(`${company.path}/pipelines/wide/records`);
  await expect(cues).toHaveAccessibleName("Scroll right");
  await expect(page.getByText("Only the first 40 fields have a column.")).toBeVisible();
  await cues.click();
  await expect(cues).toHaveCount(2);
  await checkQuality(page, "records-wide");
  await page.getByRole("table").evaluate((table) => table.parentElement.scrollTo(table.scrollWidth, 0));
  await expect(cues).toHaveCount(1);
  await expect(cues).toHaveAccessibleName("Scroll left");
  await page.goto(`${company.path}/pipelines/narrow/records`);
  await expect(page.getByRole("button", { name: "Search" })).toBeEnabled();
  await expect(cues).toHaveCount(0);
});
