import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { getRetention } from "../../lib/ops/retention/retention.ts";
import { checkQuality } from "./support/quality.ts";
import { expect, fact, test } from "./support/test.ts";

test("a sink is added, fails visibly, sets a record aside, and is retried, paused and rewound", async ({
  page,
  company,
}) => {
  const receiver = { isDown: true, isStrict: true, ids: [] };
  await using server = createServer(async (request, response) => {
    const ids = (await json(request)).records.map((record) => record.record_id);
    response.setHeader("connection", "close");
    if (receiver.isDown) return response.writeHead(503).end("down for repairs");
    if (receiver.isStrict && ids.includes("L-2")) return response.writeHead(422).end("unknown lot");
    receiver.ids.push(...ids);
    response.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  await company.load("lots", [{ id: "L-1" }, { id: "L-2" }, { id: "L-3" }]);
  await company.load("claims", [{ id: "C-1" }]);
  const press = (name) => page.getByRole("button", { name, exact: true }).click();

  await page.goto(`${company.path}/sinks`);
  await page.getByRole("link", { name: "Add sink" }).click();
  await expect(page.getByRole("button", { name: "Add sink" })).toBeEnabled();
  await page.getByLabel("Name", { exact: true }).fill("erp");
  await page.getByLabel("Kind").selectOption("webhook");
  await page.getByLabel("URL").fill("erp.example");
  await page.getByLabel("Signing secret").fill("not for the page");
  await expect(page.getByLabel("Signing secret")).toHaveAttribute("type", "password");
  await page.getByLabel("lots").check();
  await press("Add sink");
  await expect(page.getByLabel("URL")).toHaveAccessibleDescription(/It is not a URL/);
  await checkQuality(page, "sink-form");
  await page.getByLabel("URL").fill(`http://127.0.0.1:${server.address().port}/hook`);
  await press("Add sink");
  await expect(page.getByText("answered 503: down for repairs")).toBeVisible();

  await page.getByRole("link", { name: "Overview" }).click();
  await expect(page.getByText("The sink erp is failing, with 3 records waiting.")).toBeVisible();
  await expect(page.getByRole("region", { name: "Flow" }).getByRole("link", { name: "erp" })).toContainText(
    "0 delivered · 3 waiting",
  );
  await checkQuality(page, "sink-overview");
  await page.getByRole("link", { name: "Sinks" }).click();
  await expect(page.getByRole("row", { name: "erp" })).toContainText("Failing");
  await checkQuality(page, "sinks");

  await page.getByRole("link", { name: "erp" }).click();
  await press("Pause");
  await expect(page.getByText("Paused", { exact: true })).toBeVisible();
  receiver.isDown = false;
  await press("Test");
  await expect(page.getByText("answered 200 to an empty batch")).toBeVisible();
  await press("Resume");
  await expect(page.getByRole("row", { name: "L-2" })).toContainText("unknown lot");
  await expect(fact(page, "Delivered")).toHaveText("2");
  await checkQuality(page, "sink");
  receiver.isStrict = false;
  await press("Retry");
  await expect(fact(page, "Set aside")).toHaveText("0");
  await press("Rewind");
  await press("Send again");
  await expect.poll(() => receiver.ids).toEqual(["L-1", "L-3", "L-2", "L-1", "L-2", "L-3"]);

  await page.getByRole("link", { name: "Edit" }).click();
  await expect(page.getByLabel("Signing secret")).toHaveValue("${secret:sink.erp.secret}");
  await page.getByLabel("claims").check();
  await press("Save");
  await expect.poll(() => receiver.ids).toContain("C-1");
  await press("Delete");
  await press("Delete sink");
  await expect(page.getByText("No sinks yet")).toBeVisible();
});

test("retention is off until a limit is saved, and a bad limit is named at its field", async ({ page, company }) => {
  await page.goto(`${company.path}/settings`);
  await page.getByRole("link", { name: "Retention" }).click();
  await expect(page.getByText("Off: everything is kept.")).toBeVisible();
  const age = page.getByRole("group", { name: "Earlier versions" }).getByLabel("Age");
  await age.fill("3 months");
  await page.getByRole("group", { name: "Runs" }).getByLabel("Count").fill("500");
  await page.getByRole("button", { name: "Save" }).click();
  await expect(age).toHaveAccessibleDescription(/hours, days or weeks/);
  await checkQuality(page, "retention");
  await age.fill("90d");
  await page.getByRole("button", { name: "Save" }).click();
  await expect(page.getByText("Off: everything is kept.")).toBeHidden();
  expect((await company.call(getRetention)).policy).toEqual({ versions: { max_age: "90d" }, runs: { max_count: 500 } });
});
