import { randomBytes } from "node:crypto";
import { connect } from "../../../db/connect.ts";
import { startServer } from "./server.ts";

export const PASSWORD = "correct horse battery";

/** A dashboard on a store of its own, since adding a user would lock the other specs out. It has no runner. */
export async function startOwnDashboard({ store }, env = {}) {
  const name = `own_${randomBytes(4).toString("hex")}`;
  await store.sql`create database ${store.sql(name)}`;
  const url = new URL(name, store.url).href;
  const server = await startServer("web", { ...env, DATABASE_URL: url });
  const sql = connect(url);
  async function stop() {
    await Promise.all([server.stop(), sql.end()]);
    await store.sql`drop database ${store.sql(name)} with (force)`;
  }
  return { ...server, session: { store: { sql, url }, actor: { kind: "command line" } }, stop };
}

/** Fills in the sign-in form that the page shows. */
export async function submitSignIn(page, email, password = PASSWORD) {
  await page.getByLabel("Email").fill(email);
  await page.getByLabel("Password").fill(password);
  await page.getByRole("button", { name: "Sign in" }).click();
}
