import { removeMember, setMember } from "../../lib/ops/members/members.ts";
import { listRuns } from "../../lib/ops/runs/list.ts";
import { createToken } from "../../lib/ops/tokens/tokens.ts";
import { addUser } from "../../lib/ops/users/add.ts";
import { setPassword } from "../../lib/ops/users/password.ts";
import { startOidcProvider } from "../support/oidc.ts";
import { freePort } from "../support/port.ts";
import { checkQuality } from "./support/quality.ts";
import { PASSWORD, startOwnDashboard, submitSignIn } from "./support/shared.ts";
import { expect, newCompany, test } from "./support/test.ts";

const ROOT = "root@example.com";

async function confirm(page, trigger, submit) {
  await page.getByRole("button", { name: trigger, exact: true }).click();
  await page.getByRole("dialog").getByRole("button", { name: submit, exact: true }).click();
}

test("the first user, added in the open local mode, stays in and closes it to others", async ({
  page,
  request,
  session,
}) => {
  const own = await startOwnDashboard(session);
  try {
    expect(own.output.stdout).not.toContain("first-user");
    expect((await request.get(own.url, { headers: { "x-forwarded-for": "203.0.113.9" } })).status()).toBe(403);
    await page.goto(`${own.url}/users`);
    await page.getByRole("button", { name: "Create the first administrator" }).click();
    await page.getByLabel("Email").fill(ROOT);
    await page.getByLabel("Password").fill(PASSWORD);
    await page.getByRole("button", { name: "Create and sign in" }).click();
    await expect(page.getByRole("button", { name: "Sign out" })).toBeVisible();
    await expect(page.getByRole("row", { name: ROOT })).toContainText("Administrator");
    expect((await request.get(own.url)).url()).toBe(`${own.url}/sign-in`);
  } finally {
    await own.stop();
  }
});

test.describe("a shared installation", () => {
  let [own, url, provider, company, other] = [];

  test.beforeAll(async ({ session }) => {
    const PORT = await freePort();
    url = `http://localhost:${PORT}`;
    provider = await startOidcProvider();
    own = await startOwnDashboard(session, { ...provider.env, PORT, ROOTLINE_URL: url });
    [company, other] = [await newCompany(own.session), await newCompany(own.session)];
    await company.add("lots");
    await other.add("lots");
  });

  test.afterAll(async () => {
    provider?.stop();
    await own?.stop();
  });

  async function signInAs(page, email, path = company.path) {
    await page.context().clearCookies();
    await page.goto(url + path);
    await submitSignIn(page, email);
    await page.waitForURL(url + path);
  }

  async function newMember(name, role) {
    const email = `${name}@example.com`;
    await addUser(own.session, { email: ROOT, password: PASSWORD }).catch(({ code }) =>
      expect(code).toBe("USER_EXISTS"),
    );
    await addUser(own.session, { email, password: PASSWORD });
    await company.call(setMember, { email, role });
    return email;
  }

  test("the printed link makes the first administrator, once", async ({ page }) => {
    const [link] = own.output.stdout.match(/http\S+first-user\S+/);
    for (const email of [ROOT, "late@example.com"]) {
      await page.context().clearCookies();
      await page.goto(link);
      await page.getByLabel("Email").fill(email);
      await page.getByLabel("Password").fill(PASSWORD);
      await page.getByRole("button", { name: "Create and sign in" }).click();
      if (email === ROOT) await expect(page.getByRole("heading", { name: "Companies" })).toBeVisible();
    }
    await expect(page.getByText("This link has been used or has expired")).toBeVisible();
    await checkQuality(page, "first-user");
  });

  test("a user signs in, changes their password and signs out", async ({ page, request }) => {
    const email = await newMember("viewer", "viewer");
    const response = await page.goto(`${url}${company.path}/runs?status=failed`);
    const nonce = response.headers()["content-security-policy"].match(/nonce-([^']+)/)[1];
    expect(await response.text()).toContain(`nonce="${nonce}"`);
    await submitSignIn(page, email, "not the password");
    await expect(page.getByText("The email address or the password is wrong.")).toBeVisible();
    await checkQuality(page, "sign-in");
    await submitSignIn(page, email);
    await page.waitForURL(`${url}${company.path}/runs?status=failed`);

    await page.getByRole("link", { name: email }).click();
    await page.getByLabel("Current password").fill(PASSWORD);
    await page.getByLabel("New password").fill("a newer password");
    await page.getByRole("button", { name: "Change password" }).click();
    await expect(page.getByText("Your password is changed")).toBeVisible();
    await checkQuality(page, "account");

    const [cookie] = await page.context().cookies();
    expect(cookie).toMatchObject({ httpOnly: true, sameSite: "Lax" });
    const replay = () => request.get(url, { headers: { cookie: `${cookie.name}=${cookie.value}` }, maxRedirects: 0 });
    expect((await replay()).status()).toBe(200);
    await page.getByRole("button", { name: "Sign out" }).click();
    await page.waitForURL(`${url}/sign-in`);
    expect((await replay()).status()).toBe(303);

    await page.goto(`${url}/sign-in?next=//example.invalid/`);
    await submitSignIn(page, email, "a newer password");
    await page.waitForURL(`${url}/`);
  });

  test("single sign-on lets a known, verified address in", async ({ page }) => {
    const email = await newMember("sso", "viewer");
    provider.claims = { sub: "1", email, email_verified: false };
    await page.goto(url + company.path);
    await page.getByRole("link", { name: "Use single sign-on" }).click();
    await expect(page.getByText("has not verified your email address")).toBeVisible();
    provider.claims.email_verified = true;
    await page.goto(url + company.path);
    await page.getByRole("link", { name: "Use single sign-on" }).click();
    await page.waitForURL(url + company.path);
    await expect(page.getByRole("link", { name: email })).toBeVisible();
  });

  test("pages and downloads refuse an outsider and too low a role", async ({ page, request }) => {
    const download = "/pipelines/lots/export?format=jsonl";
    for (const path of ["/", company.path, company.path + download, "/users", "/c/no-such-company"]) {
      expect((await request.get(url + path)).url()).toContain("/sign-in");
    }
    await signInAs(page, await newMember("reader", "viewer"));
    await expect(page.getByRole("link", { name: "lots", exact: true }).first()).toBeVisible();
    await expect(page.getByRole("button", { name: /^Run/ })).toHaveCount(0);
    const expected = {
      [company.path + download]: 200,
      [other.path + download]: 404,
      [other.path]: 404,
      "/c/no-such-company": 404,
      "/users": 403,
      "/audit": 403,
      ...Object.fromEntries(
        ["secrets", "members", "tokens", "reach", "audit"].map((tab) => [`${company.path}/settings/${tab}`, 403]),
      ),
    };
    for (const [path, status] of Object.entries(expected)) {
      expect.soft((await page.request.get(url + path)).status(), path).toBe(status);
    }
    expect(await (await page.request.get(url)).text()).not.toContain(other.slug);
    await page.goto(`${url}${company.path}/settings/tokens`);
    await expect(page.getByText("Your role does not allow this page")).toBeVisible();
    await checkQuality(page, "forbidden");
  });

  test("a server action refuses whoever has lost the right since the page was drawn", async ({ page }) => {
    const email = await newMember("demoted", "admin");
    await signInAs(page, email, `${company.path}/settings/tokens`);
    await page.getByRole("button", { name: "New token" }).click();
    await page.getByLabel("Name").fill("too-late");
    for (const [change, message] of [
      [() => company.call(setMember, { email, role: "operator" }), "This needs the admin role"],
      [() => company.call(removeMember, { email }), "There is no company"],
      [() => setPassword(own.session, { email, password: "someone else's" }), "Sign in, or send"],
    ]) {
      await change();
      await page.getByRole("button", { name: "Create token" }).click();
      await expect(page.getByRole("dialog")).toContainText(message);
    }
    expect(await own.session.store.sql`select from tokens where name = 'too-late'`).toHaveLength(0);
  });

  test("API routes refuse nobody, a bad token, another company's and too low a role", async ({ request }) => {
    const tokenOf = async (owner, role) => (await owner.call(createToken, { name: role, role })).token;
    async function run(token) {
      const headers = token ? { authorization: `Bearer ${token}` } : {};
      const path = `/api/v1/companies/${company.slug}/pipelines/lots/runs`;
      return (await request.post(url + path, { headers, data: {} })).status();
    }
    expect((await request.get(`${url}/api/health`)).status()).toBe(200);
    expect((await request.get(`${url}/api/metrics`)).status()).toBe(401);
    expect((await request.post(`${url}/api/auth/sign-up/email`, { data: {} })).status()).toBe(401);
    expect([await run(), await run("rootline_wrong")]).toEqual([401, 401]);
    expect(await run(await tokenOf(other, "admin"))).toBe(404);
    expect(await run(await tokenOf(company, "viewer"))).toBe(403);
    expect((await company.call(listRuns)).items).toEqual([]);
    await run(await tokenOf(company, "operator"));
    expect((await company.call(listRuns)).items).toMatchObject([{ startedBy: "token operator" }]);
  });

  test("an administrator manages users, members, tokens and grants, and the audit log shows it", async ({
    page,
    request,
  }) => {
    await newMember("colleague", "admin");
    await signInAs(page, ROOT, "/users");
    await page.getByRole("button", { name: "New user" }).click();
    await page.getByLabel("Email").fill("shift@example.com");
    await page.getByLabel("Name").fill("Night shift");
    await page.getByRole("button", { name: "Add user" }).click();
    await expect(page.getByRole("row", { name: "Night shift" })).toBeVisible();
    await checkQuality(page, "users");
    await confirm(page, `Delete ${ROOT}`, "Delete user");
    await expect(page.getByRole("dialog")).toContainText("is the last administrator");

    await page.goto(`${url}${company.path}/settings/members`);
    await page.getByRole("button", { name: "Add member" }).click();
    await page.getByRole("dialog").getByLabel("Email").fill("shift@example.com");
    await page.getByRole("dialog").getByLabel("Role").selectOption("operator");
    await page.getByRole("button", { name: "Save" }).click();
    await expect(page.getByRole("row", { name: "Night shift" })).toContainText("Operator");
    await checkQuality(page, "members");

    await page.getByRole("link", { name: "API tokens" }).click();
    await page.getByRole("button", { name: "New token" }).click();
    await page.getByLabel("Name").fill("line-3");
    await page.getByRole("button", { name: "Create token" }).click();
    const headers = { authorization: `Bearer ${await page.getByLabel("Copy it now").inputValue()}` };
    await checkQuality(page, "tokens");
    await page.getByRole("button", { name: "Done" }).click();
    const download = () => request.get(`${url}${company.path}/pipelines/lots/export`, { headers });
    expect((await download()).status()).toBe(200);
    await confirm(page, "Revoke line-3", "Revoke token");
    await expect(page.getByRole("row", { name: "line-3" })).toHaveCount(0);
    expect((await download()).status()).toBe(401);

    await page.getByRole("link", { name: "Reach" }).click();
    await page.getByRole("button", { name: "New grant" }).click();
    await page.getByLabel("Path or name").fill("/srv/drop");
    await page.getByRole("button", { name: "Grant", exact: true }).click();
    await expect(page.getByRole("row", { name: "/srv/drop" })).toBeVisible();
    await checkQuality(page, "reach");

    await page.getByRole("link", { name: "Audit log" }).click();
    await expect(page.getByRole("row", { name: "token.revoke line-3" })).toContainText(ROOT);
    await checkQuality(page, "audit");
    await page.goto(`${url}/audit`);
    await page.getByRole("searchbox").fill("shift@");
    await page.keyboard.press("Enter");
    await expect(page.getByRole("row")).toHaveText([/What/, /member\.set/, /user\.add/]);
    await expect(page).toHaveURL(/\?q=shift/);
    await checkQuality(page, "installation-audit");
    await page.goto(`${url}/audit?search=shift@`);
    await expect(page.getByRole("searchbox")).toHaveValue("shift@");
    await expect(page.getByRole("row")).toHaveCount(3);
  });
});
