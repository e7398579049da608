import { runPipeline } from "../../lib/ops/pipelines/run.ts";
import { startFeed } from "./support/feed.ts";
import { checkQuality } from "./support/quality.ts";
import { expect, fact, test } from "./support/test.ts";

test("a run shows its progress live, and the one behind it says why it waits", async ({ page, company }) => {
  using feed = await startFeed();
  await company.add("lots", { driver: feed.driver });
  await page.goto(`${company.path}/pipelines/lots`);
  await page.getByRole("button", { name: "Run lots" }).click();
  await page.getByRole("link", { name: "Follow it" }).click();
  await expect(fact(page, "Started by")).toHaveText("dashboard");

  feed.send(
    1,
    Array.from({ length: 100 }, (_, id) => ({ id })),
  );
  await expect(page.getByText(/^100 read, [\d.,]+\/s$/)).toBeVisible();
  const first = page.url();
  const second = await company.call(runPipeline, { pipeline: "lots" });
  await page.goto(`${company.path}/runs/${second.id}`);
  await expect(page.getByText(`It waits for run ${first.split("/").at(-1)}`)).toBeVisible();
  await page.getByRole("button", { name: "Cancel" }).click();
  await expect(page.getByText("Cancelled", { exact: true })).toBeVisible();

  await page.goto(first);
  feed.send(2, [{ id: "last" }]);
  feed.send(3, []);
  await expect(page.getByText("Succeeded")).toBeVisible();
  await expect(fact(page, "New")).toHaveText("101");
});

test("a run's counts add up and link to their rows", async ({ page, company }) => {
  const keys = { required_paths: ["/qty"], filter: "id != 'test'", detect_deletes: true };
  const lots = (...pairs) => pairs.map(([id, qty]) => ({ id, qty }));
  await company.load("lots", lots(["same", 1], ["edited", 1], ["gone", 1], ["old-bad"]), keys);
  const run = await company.load(
    "lots",
    lots(["same", 1], ["edited", 2], ["twice", 1], ["twice", 2], ["test", 1], ["new-bad"]),
    keys,
  );

  await page.goto(`${company.path}/runs/${run.id}`);
  await expect(page.getByRole("region", { name: "Counts" }).getByRole("definition")).toHaveText([
    "6",
    "1",
    "2",
    "1",
    "1",
    "1",
    "1",
  ]);
  await expect(page.getByText("The id is not unique")).toBeVisible();
  await expect(page.getByRole("table", { name: "Reasons" }).getByRole("cell")).toHaveText([
    /Missing value\s*\/qty/,
    "1",
  ]);
  await checkQuality(page, "run");

  for (const [count, ids] of Object.entries({
    New: ["twice"],
    Changed: ["twice", "edited"],
    Unchanged: ["same"],
    Deleted: ["gone"],
  })) {
    await fact(page, count).getByRole("link").click();
    await expect(page.getByRole("table", { name: "Records" }).getByRole("link")).toHaveText(ids);
    await page.goBack();
  }
  await fact(page, "Rejected").getByRole("link").click();
  await expect(page.getByRole("table", { name: "Dead letters" }).locator("tbody tr")).toHaveText([/new-bad/]);
});

test("a failed run says what to do, and the list filters by its address", async ({ page, company }) => {
  await company.load("fine", [{ id: 1 }]);
  await company.add("lots");
  await company.run("lots");
  await page.goto(`${company.path}/runs`);
  await checkQuality(page, "runs");
  await page.getByLabel("Status").selectOption("Failed");
  await expect(page).toHaveURL(/status=failed/);
  await expect(page.locator("tbody tr")).toHaveText([/lots/]);

  await page.getByRole("link", { name: "lots" }).click();
  await expect(page.getByText(/lots\.jsonl/)).toBeVisible();
  await expect(page.getByRole("link", { name: "Edit pipeline" })).toBeVisible();
  await checkQuality(page, "run-failed");
  company.write("lots.jsonl", [{ id: 1 }]);
  await page.getByRole("button", { name: "Run again" }).click();
  await expect(page.getByText("Succeeded")).toBeVisible();
});
