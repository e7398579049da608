import { once } from "node:events";
import { createServer } from "node:http";
import { getCheckpoint } from "../../lib/ops/pipelines/checkpoint.ts";
import { getPipeline } from "../../lib/ops/pipelines/list.ts";
import { listSecrets } from "../../lib/ops/secrets/list.ts";
import { checkQuality } from "./support/quality.ts";
import { expect, fact, test } from "./support/test.ts";

const CSV = "Lot ID,Line,Zip,Note\nL-1,A,00123,first\nL-2,A,00456,\nL-3,B,00789,third\n";

async function choose(page, name, text) {
  const input = page.getByLabel(/Drop/);
  await expect(input).toBeEnabled();
  await input.setInputFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(text) });
}

test("a file becomes a pipeline and its records, and a new file replaces it", async ({ page, company }) => {
  await page.goto(company.path);
  await page.getByRole("link", { name: "Add pipeline" }).first().click();
  await expect(page.getByText("Drop a file here")).toBeVisible();
  await checkQuality(page, "new-empty");
  await choose(page, "empty.csv", "");
  await expect(page.getByText("empty.csv is empty.")).toBeVisible();

  await choose(page, "Lots.csv", CSV);
  await expect(page.getByLabel("Id: /Lot ID")).toBeChecked();
  await expect(page.getByText("The id is unique in a sample of 3 records.")).toBeVisible();
  await page.getByLabel("Id: /Line").check();
  await page.getByLabel("Id: /Lot ID").uncheck();
  await expect(page.getByText(/The id is not unique/)).toBeVisible();
  await page.getByLabel("Id: /Lot ID").check();
  await page.getByLabel("Id: /Line").uncheck();
  await page.getByLabel("Run it").selectOption("cron");
  await page.getByLabel("Cron", { exact: true }).fill("0 6 *");
  await expect(page.getByLabel("Cron", { exact: true })).toHaveAccessibleDescription(/not a cron expression/);
  await page.getByLabel("Cron", { exact: true }).fill("0 6 1 1 *");
  await expect(page.getByRole("list", { name: "Next runs" }).getByRole("listitem")).toHaveText([/Jan/, /Jan/, /Jan/]);
  await expect(page.getByRole("button", { name: "New 3" })).toBeVisible();
  await checkQuality(page, "new-file");

  await page.getByRole("button", { name: "Add and run" }).click();
  await fact(page, "New").getByRole("link", { name: "3" }).click();
  await expect(page.getByRole("row", { name: "L-1" })).toContainText("00123");

  await page.goto(`${company.path}/pipelines/lots`);
  await expect(page.getByLabel(/Drop/)).toBeEnabled();
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["Lot ID;Line;Zip;Note\nL-1;C;00123;first\n"], "tuesday.csv"));
    return transfer;
  });
  await page.getByText("It replaces Lots.csv").dispatchEvent("drop", { dataTransfer });
  await expect(fact(page, "Changed")).toHaveText("1");
});

test("an API's token becomes a secret, and never comes back to the page", async ({ page, company }) => {
  const token = "tok-very-secret-123";
  const api = createServer(({ headers }, response) => {
    const isKnown = headers.authorization === `Bearer ${token}`;
    response.writeHead(isKnown ? 200 : 401, { "content-type": "application/json" });
    response.end(JSON.stringify({ data: [1, 2].map((id) => ({ id, echo: id === 1 ? headers.authorization : "" })) }));
  });
  await once(api.listen(0, "127.0.0.1"), "listening");
  try {
    await page.goto(`${company.path}/new`);
    await page.getByRole("radio", { name: "URL" }).check();
    const url = page.getByRole("textbox", { name: "URL", exact: true });
    await page.getByRole("button", { name: "Read the source" }).click();
    await expect(url).toHaveAccessibleDescription(/It is missing/);
    await url.fill(`http://127.0.0.1:${api.address().port}/orders`);
    await page.getByRole("button", { name: "Read the source" }).click();
    await expect(page.getByRole("alert").filter({ hasText: "401" })).toBeVisible();

    await page.getByLabel("Authentication", { exact: true }).check();
    await page.getByLabel("Kind", { exact: true }).selectOption("bearer");
    await page.getByLabel("Token", { exact: true }).fill(token);
    await page.getByRole("button", { name: "Read the source" }).click();
    await expect(page.getByLabel("Id: /id")).toBeChecked();
    await expect(page.getByRole("table", { name: "Fields" })).not.toContainText(token);
    await expect(page.getByLabel("Name", { exact: true }).and(page.getByRole("textbox"))).toHaveValue("orders");
    await checkQuality(page, "new-url");
    await page.getByRole("button", { name: "Add and run" }).click();
    await expect(fact(page, "New")).toHaveText("2");
  } finally {
    api.close();
  }
  expect(await company.call(listSecrets)).toMatchObject([{ name: "orders.token" }]);
  const response = await page.goto(`${company.path}/pipelines/orders/edit`);
  expect(await response.text()).not.toContain(token);
  await expect(page.getByLabel("Token", { exact: true })).toHaveValue(/secret:orders\.token/);
});

test("the database form reads a query, and the stream form follows its broker", async ({ page, company, session }) => {
  await page.goto(`${company.path}/new`);
  await page.getByRole("radio", { name: "Stream" }).check();
  await expect(page.getByLabel("Topic", { exact: true })).toBeVisible();
  await checkQuality(page, "new-stream");
  await page.getByRole("combobox", { name: "Source" }).selectOption("nats");
  await expect(page.getByLabel("Durable")).toBeVisible();
  await expect(page.getByLabel("Topic", { exact: true })).toBeHidden();

  await page.getByRole("radio", { name: "Database" }).check();
  await page.getByLabel("Connection", { exact: true }).fill(session.store.url);
  await page.getByLabel("Query").fill("select n as id, n % 2 as half from generate_series(1, 30) n");
  await page.getByText("More settings").click();
  await checkQuality(page, "new-database");
  await page.getByRole("button", { name: "Read the source" }).click();
  await expect(page.getByLabel("Id: /id")).toBeChecked();
  await page.getByRole("textbox", { name: "Name", exact: true }).fill("numbers");
  await page.getByRole("button", { name: "Add and run" }).click();
  await expect(fact(page, "New")).toHaveText("30");
});

test("the form and the JSON are one interface, with errors in place and exact numbers", async ({ page, company }) => {
  await company.load(
    "lots",
    [
      { id: 1, line: "A" },
      { id: 2, line: "B" },
    ],
    { incremental: { path: "/id" } },
  );
  await page.goto(`${company.path}/pipelines/lots/edit`);
  await page.getByLabel("Required: /line").check();
  await page.getByRole("button", { name: "Edit as JSON" }).click();
  const json = page.getByLabel("Interface as JSON");
  const text = await json.inputValue();
  expect(JSON.parse(text).required_paths).toEqual(["/line"]);
  await json.fill(text.replace('"name"', "name"));
  await expect(page.getByText("It is not valid JSON in line 2")).toBeVisible();
  await json.fill(text.replace('"required_paths"', '"requird_paths"'));
  await expect(page.getByText('Did you mean "required_paths"?')).toBeVisible();
  await checkQuality(page, "edit-json");

  await json.fill(text.replace("{", '{"schema":{"properties":{"id":{"maximum":12345678901234567891}}},'));
  await page.getByRole("button", { name: "Edit in the form" }).click();
  await page.getByLabel("Required: /id").check();

  const checkpoint = page.getByRole("region", { name: "Checkpoint" });
  await checkpoint.getByRole("button", { name: "Set the checkpoint", exact: true }).click();
  await page.getByRole("textbox", { name: "Checkpoint" }).fill('{"cursor":"1"}');
  await page.getByRole("button", { name: "Set checkpoint" }).click();
  await expect(page.getByRole("dialog")).toBeHidden();
  await expect(checkpoint).toContainText('"cursor": "1"');
  await checkpoint.getByRole("button", { name: "Reset the checkpoint" }).click();
  await page.getByRole("button", { name: "Reset", exact: true }).click();
  await expect(checkpoint).toContainText("There is none");
  expect(await company.call(getCheckpoint, { pipeline: "lots" })).toEqual({ checkpoint: null });

  await page.getByRole("button", { name: "Approve and save as v2" }).click();
  await expect(fact(page, "Interface")).toHaveText("lots v2");
  const { document } = await company.call(getPipeline, { pipeline: "lots" });
  expect(document.required_paths).toEqual(["/line", "/id"]);
  expect(JSON.stringify(document.schema)).toContain("12345678901234567891");
});
