import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { deletePipeline } from "../../lib/ops/pipelines/delete.ts";
import { createToken } from "../../lib/ops/tokens/tokens.ts";
import { addUser } from "../../lib/ops/users/add.ts";
import { findProgram } from "../support/programs.ts";
import { checkQuality } from "./support/quality.ts";
import { PASSWORD, startOwnDashboard, submitSignIn } from "./support/shared.ts";
import { expect, fact, newCompany, test } from "./support/test.ts";

const PUSH = { driver: { kind: "push" } };

test("a push pipeline's page has no Run button, and shows a command that works", async ({ page, company }, info) => {
  info.skip(!findProgram("curl", "curl"), "curl is not installed");
  await company.add("line 'a'", PUSH);
  await page.goto(`${company.path}/pipelines/line%20'a'`);
  await expect(page.getByRole("button", { name: /^Run/ })).toHaveCount(0);
  const command = await page.getByRole("region", { name: "How to post records" }).locator("pre").innerText();
  writeFileSync(info.outputPath("records.json"), '[{"id":1},{"id":2}]');
  const reply = execFileSync("sh", ["-c", command], {
    cwd: info.outputDir,
    stdio: "pipe",
    env: { PATH: process.env.PATH },
  });
  expect(JSON.parse(reply).counts.new).toBe(2);
  await expect(fact(page, "Records")).toHaveText("2");
  await checkQuality(page, "push-pipeline");
});

test("a webhook set in the settings gets a test and then an alert", async ({ page, company }) => {
  const events = [];
  const receiver = createServer(async (request, response) => {
    events.push(JSON.parse(await text(request)).event);
    response.end("ok");
  });
  await once(receiver.listen(0, "127.0.0.1").unref(), "listening");
  await page.goto(`${company.path}/settings`);
  await page.getByRole("link", { name: "Alerts" }).click();
  await page.getByLabel("URL").fill(`http://127.0.0.1:${receiver.address().port}/s3cr3t`);
  await page.getByRole("button", { name: "Save webhook" }).click();
  await page.getByRole("button", { name: "Send a test" }).click();
  await expect(page.getByText("The webhook took the test message.")).toBeVisible();
  await company.add("missing");
  await company.run("missing");
  await expect(page.getByRole("row", { name: /missing: failed/ })).toBeVisible({ timeout: 30_000 });
  await expect.poll(() => events).toEqual(["test", "failed"]);
  expect(await page.content()).not.toContain("s3cr3t");
  await checkQuality(page, "alerts");
  for (const name of ["Delete", "Delete webhook"]) await page.getByRole("button", { name, exact: true }).click();
  await expect(page.getByRole("button", { name: "Send a test" })).toHaveCount(0);
  receiver.close();
});

test("a shared dashboard with no runner serves tokens, and refuses the rest", async ({ page, session }) => {
  const own = await startOwnDashboard(session);
  try {
    await addUser(own.session, { email: "root@example.com", password: PASSWORD, administrator: true });
    const [company, other] = [await newCompany(own.session), await newCompany(own.session)];
    await Promise.all([company.add("lots", PUSH), other.add("lots", PUSH)]);
    async function holderOf(role) {
      const { token } = await company.call(createToken, { name: role, role });
      return (path, init = {}) =>
        fetch(own.url + path, { ...init, headers: { authorization: `Bearer ${token}`, ...init.headers } });
    }
    const [viewer, operator] = [await holderOf("viewer"), await holderOf("operator")];
    const lots = `/api/v1/companies/${company.slug}/pipelines/lots`;
    const post = (body, headers = {}) => ({
      method: "POST",
      body,
      headers: { "content-type": "application/json", ...headers },
    });

    const record = '{"id":"a//b\\\\%2F","qty":9007199254740993}';
    const push = post(gzipSync(record), { "content-encoding": "gzip", "idempotency-key": "1" });
    for (const is_repeat of [false, true])
      expect(await (await operator(`${lots}/push`, push)).json()).toMatchObject({ is_repeat, counts: { new: 1 } });
    expect(await (await viewer(`${lots}/records/${encodeURIComponent("a//b\\%2F")}`)).text()).toContain(record);
    const metrics = await (await viewer("/api/metrics")).text();
    expect(metrics).toContain(`rootline_records_total{company="${company.slug}",pipeline="lots",outcome="new"} 1`);
    expect(metrics).not.toContain(other.slug);
    expect((await (await viewer("/api/v1/openapi.json")).json()).openapi).toBe("3.1.0");
    expect(await (await fetch(`${own.url}/api/health`)).json()).toEqual({ status: "ok" });

    const large = JSON.stringify(Array.from({ length: 30 }, (_, id) => ({ id, blob: "x".repeat(1_000_000) })));
    for (const [response, status] of [
      [await fetch(own.url + lots), 401],
      [await fetch(`${own.url}/api/metrics`), 401],
      [await viewer(`${lots}/push`, post(large)), 403],
      [await operator(`/api/v1/companies/${other.slug}/pipelines/lots/push`, push), 404],
      [await operator("/api/v1"), 404],
      [await operator(`${lots}/push`), 405],
      [await operator(`${lots}/push`, post(Buffer.alloc(33 * 2 ** 20))), 413],
    ])
      expect([response.status, (await response.json()).status], response.url).toEqual([status, status]);

    await page.goto(`${own.url}/sign-in`);
    await submitSignIn(page, "root@example.com");
    await expect(page.getByRole("button", { name: "Sign out" })).toBeVisible();
    const resume = (origin) => page.request.post(`${own.url}${lots}/resume`, { headers: { origin } });
    expect((await (await resume("https://example.com")).json()).code).toBe("CROSS_SITE");
    expect((await resume(own.url)).status()).toBe(200);

    expect((await operator(`${lots}/push`, post(large))).status).toBe(200);
    const exported = await viewer(`${lots}/export`, { headers: { "accept-encoding": "identity" } });
    await company.call(deletePipeline, { pipeline: "lots", confirm: "lots" });
    await expect(exported.arrayBuffer()).rejects.toThrow("terminated");
  } finally {
    await own.stop();
  }
});
