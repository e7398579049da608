import { text } from "node:stream/consumers";
import { listPipelines } from "../../lib/ops/pipelines/list.ts";
import { checkQuality } from "./support/quality.ts";
import { expect, test } from "./support/test.ts";

const button = (scope, name) => scope.getByRole("button", { name, exact: true });

test("a company is renamed, and deleted only once its slug is typed", async ({ page, company }) => {
  await page.goto(`${company.path}/settings`);
  await expect(button(page, "Rename")).toBeEnabled();
  await page.getByLabel("Name").fill("Harbour Works");
  await button(page, "Rename").click();
  await expect(page.getByRole("banner").locator("summary").first()).toHaveText("Harbour Works");
  await checkQuality(page, "settings");

  await button(page, "Delete").click();
  await expect(button(page, "Delete company")).toBeDisabled();
  await page.getByLabel("to confirm").fill(company.slug);
  await button(page, "Delete company").click();
  await expect(page).toHaveURL("/");
  expect((await page.goto(company.path)).status()).toBe(404);
});

test("a revoked interface fails the smoke check until it is approved again", async ({ page, company }) => {
  await company.load("lots", [{ id: 1 }]);
  await company.load("parts", [{ id: 1 }]);
  await page.goto(`${company.path}/settings/allowlist`);
  await expect(page.getByRole("row", { name: "lots" })).toContainText("Approved by command line");
  await button(page, "Revoke lots v1").click();
  await button(page, "Revoke approval").click();
  await expect(page.getByText("lots cannot run")).toBeVisible();
  await checkQuality(page, "settings-allowlist");

  await page.getByRole("link", { name: "Check", exact: true }).click();
  await button(page, "Run the check").click();
  await expect(page.locator("tbody tr")).toHaveText([/Failed.*not on the allowlist/, /Passed.*1 record read/]);
  await checkQuality(page, "settings-check");

  await page.getByRole("link", { name: "Allowlist" }).click();
  await button(page, "Approve it").click();
  await button(page, "Approve").click();
  await expect(page.getByText("lots cannot run")).toBeHidden();
  expect((await company.run("lots")).status).toBe("succeeded");
});

test("a secret is set, never shown, and deleted", async ({ page, company }) => {
  await page.goto(`${company.path}/settings/secrets`);
  await button(page, "New secret").click();
  await page.getByLabel("Name").fill("mes password");
  await page.getByLabel("Value").fill("hunter2-hunter2");
  await button(page, "Save secret").click();
  await expect(page.getByLabel("Name")).toHaveAccessibleDescription(/letters, digits/);
  await page.getByLabel("Name").fill("mes.password");
  await button(page, "Save secret").click();
  await expect(page.getByRole("row", { name: "mes.password" })).toBeVisible();
  expect(await (await page.reload()).text()).not.toContain("hunter2");
  await checkQuality(page, "settings-secrets");
  await button(page, "Delete mes.password").click();
  await button(page, "Delete secret").click();
  await expect(page.getByText("No secrets yet")).toBeVisible();
});

test("a profile is exported, and imported as a company is created", async ({ page, company, session }) => {
  await company.add("lots", { driver: { kind: "file", upload: "lots.csv" } });
  await page.goto(`${company.path}/settings/profile`);
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Download" }).click(),
  ]);
  const profile = await text(await file.createReadStream());

  const copy = `${company.slug}-copy`;
  await page.goto("/");
  await button(page, "New company").first().click();
  await page.getByLabel("Name", { exact: true }).fill(copy);
  await page.getByLabel("Start from a profile").check();
  await button(page, "Create company").click();
  async function choose(content) {
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Choose a file").click()]);
    await chooser.setFiles({ name: file.suggestedFilename(), mimeType: "application/json", buffer: content });
  }
  await choose(Buffer.from("{ nope"));
  await expect(page.getByText("not valid JSON")).toBeVisible();
  await choose(Buffer.from(`\ufeff${profile}`, "utf16le"));
  await expect(page.getByRole("row", { name: /pipeline lots/i })).toContainText("To add");
  expect(await listPipelines(session, { company: copy })).toEqual([]);
  await checkQuality(page, "settings-profile");
  await button(page, "Import").click();
  await page.getByRole("link", { name: "See the pipelines" }).click();
  await expect(page.getByRole("button", { name: "Run lots" })).toBeVisible();
});
