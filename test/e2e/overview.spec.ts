import { connect } from "../../db/connect.ts";
import { listPipelines } from "../../lib/ops/pipelines/list.ts";
import { freePort } from "../support/port.ts";
import { startFeed } from "./support/feed.ts";
import { checkQuality } from "./support/quality.ts";
import { startServer } from "./support/server.ts";
import { expect, newCompany, test } from "./support/test.ts";

const rowOf = (page, name) => page.getByRole("row").filter({ has: page.getByRole("link", { name, exact: true }) });

test("each pipeline shows its health with the reason, beside charts and a diagram", async ({ page, company }) => {
  await company.load("good", [{ id: 1 }, { id: 2 }, { id: 3 }]);
  await company.load("noisy", [{ id: 1, line: "A" }, { id: 2 }], { required_paths: ["/line"] });
  await company.add("lost");
  await company.run("lost");
  const rest = {
    url: `http://127.0.0.1:${await freePort()}/`,
    circuit_breaker: { failure_threshold: 1, open_timeout_ms: 600_000 },
  };
  await company.add("down", { driver: { kind: "rest", rest } });
  await company.run("down");
  await company.add("fresh");
  const merge = { mode: "union", inputs: [{ pipeline: "good" }, { pipeline: "noisy" }] };
  await company.add("both", { driver: { kind: "merge", merge }, record_id_paths: [] });

  await page.goto(company.path);
  await expect(rowOf(page, "good")).toContainText(/Healthy\s*The last run stored 3 changes/);
  await expect(rowOf(page, "noisy")).toContainText(/Warning\s*The latest run rejected 1 of 2 records/);
  await expect(rowOf(page, "lost")).toContainText(/Failing\s*The last run failed.*lost\.jsonl/);
  await expect(rowOf(page, "down")).toContainText(/Failing\s*The circuit breaker is open/);
  await expect(rowOf(page, "fresh")).toContainText("Not yet run");

  const flow = page.getByRole("region", { name: "Flow" });
  await expect(flow.getByRole("link", { name: "both" })).toContainText("4 records");
  await expect(flow.getByRole("link", { name: "noisy" })).toContainText("1 record · 1 rejected");
  await expect(page.getByRole("img", { name: "8 new or changed in the last 24 hours" })).toBeVisible();
  await checkQuality(page, "overview");
  await page.getByRole("link", { name: "7 days" }).click();
  await expect(page.getByRole("img", { name: "1 rejected in the last 7 days" })).toBeVisible();
  await expect(page).toHaveURL(/range=7d/);
});

test("pipelines are paused, resumed, run all at once, cancelled and deleted", async ({ page, company }) => {
  using feed = await startFeed();
  await company.add("slow", { driver: feed.driver });
  for (const name of ["nightly", "quick"]) company.write(`${name}.jsonl`, [{ id: 1 }]);
  await company.add("nightly", {}, { schedule: { cron: "0 0 29 2 *" } });
  await company.add("quick");
  await page.goto(company.path);

  await page.getByRole("button", { name: "Pause nightly" }).click();
  await expect(rowOf(page, "nightly")).toContainText("Paused");
  await page.getByRole("button", { name: "Run all" }).click();
  await expect(rowOf(page, "quick")).toContainText("Healthy");
  await expect(rowOf(page, "slow")).toContainText("Running");
  await expect(rowOf(page, "nightly")).toContainText("Not yet run");
  await page.getByRole("button", { name: "Resume nightly" }).click();
  await expect(rowOf(page, "nightly")).toContainText(/in \d+ \w/);
  await page.getByRole("button", { name: "Cancel slow" }).click();
  await expect(rowOf(page, "slow")).toContainText("The last run was cancelled.");

  await rowOf(page, "quick").getByRole("link", { name: "quick" }).click();
  await page.getByRole("button", { name: "Delete" }).click();
  await expect(page.getByRole("button", { name: "Delete pipeline" })).toBeDisabled();
  await page.getByLabel("Type quick to confirm").fill("quick");
  await page.keyboard.press("Enter");
  await expect(page).toHaveURL(company.path);
  expect((await company.call(listPipelines)).map(({ name }) => name)).toEqual(["nightly", "slow"]);
});

test("with no runner the page says so, a run says why it waits, and a lost server is noticed", async ({
  page,
  session,
}) => {
  const name = `idle_${Date.now()}`;
  await session.store.sql`create database ${session.store.sql(name)}`;
  const { href } = new URL(name, session.store.url);
  const server = await startServer("web", { DATABASE_URL: href });
  const sql = connect(href);
  try {
    const company = await newCompany({ ...session, store: { sql, url: href } });
    await company.add("lots");
    await page.goto(server.url + company.path);
    await expect(page.getByText("No runner is alive.", { exact: true })).toBeVisible();
    await page.getByRole("button", { name: "Run lots" }).click();
    await expect(rowOf(page, "lots")).toContainText("It waits because no runner is alive.");
  } finally {
    await Promise.all([server.stop(), sql.end()]);
  }
  await expect(page.getByText("Rootline does not answer")).toBeVisible();
  await page.getByRole("button", { name: "Cancel lots" }).click();
  await expect(page.getByText("The server did not answer.")).toBeVisible();
});
