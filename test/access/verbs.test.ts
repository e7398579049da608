import { globSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { RootlineError } from "../../lib/base/errors.ts";
import { listAudit } from "../../lib/ops/audit/list.ts";
import { listCompanies } from "../../lib/ops/companies/list.ts";
import { setMember } from "../../lib/ops/members/members.ts";
import { createToken } from "../../lib/ops/tokens/tokens.ts";
import { ROOT as PROJECT } from "../support/cli.ts";
import { filePipeline, newCompany } from "../support/store.ts";
import { cookieFor, newUser, ROOT, sessionFor, useSharedSession } from "./support.ts";
import { LEAST_ROLE } from "./verb-table.ts";

const modules = await Promise.all(globSync(join(PROJECT, "lib/ops/**/*.ts")).map((file) => import(file)));
const VERBS = [...new Set(modules.flatMap(Object.values).filter((value) => typeof value === "function" && value.spec))];
const verbNamed = (name) => VERBS.find(({ spec }) => spec.name === name);

const session = useSharedSession();
/** Each caller's session, made from a real cookie or token. */
const callers = {};
let company = "";
let other = "";

beforeAll(async () => {
  [company, other] = [await newCompany(session), await newCompany(session)];
  for (const [name, slug, role] of [
    ["viewer", company, "viewer"],
    ["operator", company, "operator"],
    ["admin", company, "admin"],
    ["outsider", other, "admin"],
  ]) {
    const email = await newUser(session);
    await setMember(session, { company: slug, email, role });
    callers[name] = await sessionFor(session, { cookie: await cookieFor(session, email) });
    const { token } = await createToken(session, { company: slug, name, role });
    callers[`${name}'s token`] = await sessionFor(session, { authorization: `Bearer ${token}` });
  }
  callers.administrator = await sessionFor(session, { cookie: await cookieFor(session, ROOT) });
  callers.nobody = await sessionFor(session, {});
});

const ALLOWED = {
  anyone: ["nobody", "outsider", "viewer", "operator", "admin", "administrator"],
  "anyone signed in": ["outsider", "viewer", "operator", "admin", "administrator"],
  viewer: ["viewer", "operator", "admin", "administrator"],
  operator: ["operator", "admin", "administrator"],
  admin: ["admin", "administrator"],
  administrator: ["administrator"],
};

/** The unknown key stops a call that was let in at its next step, validation, so that no row needs an input. */
async function answerTo(verb, caller, slug = company) {
  const error = await verb(caller, { company: slug, no_such_key: true }).then(
    () => new Error("The verb took an unknown key."),
    (error) => error,
  );
  if (!(error instanceof RootlineError)) throw error;
  return error.kind === "invalid" ? "let in" : error.kind;
}

test("the table has one row for each verb under lib/ops", () => {
  expect(VERBS.map(({ spec }) => spec.name).sort()).toEqual(Object.keys(LEAST_ROLE).sort());
});

test.for(Object.entries(LEAST_ROLE))("%s needs %s", async ([name, least]) => {
  const verb = verbNamed(name);
  const isOnCompany = (await answerTo(verb, session, "no-such-company")) === "not_found";
  const [answers, expected] = [{}, {}];
  for (const [caller, callerSession] of Object.entries(callers)) {
    const standing = caller.replace("'s token", "");
    const refusal = { nobody: "unauthenticated", outsider: isOnCompany && "not_found" }[standing] || "forbidden";
    expected[caller] = ALLOWED[least].includes(standing) ? "let in" : refusal;
    answers[caller] = await answerTo(verb, callerSession);
  }
  expect(answers).toEqual(expected);
});

test("an outsider cannot tell a company from none, and lists only their own", async () => {
  const messageFor = (slug) =>
    listAudit(callers.outsider, { company: slug }).catch(({ code, message }) => code + message.replace(slug, ""));
  expect(await messageFor(company)).toBe(await messageFor("no-such-company"));
  for (const caller of ["outsider", "outsider's token"]) {
    expect((await listCompanies(callers[caller], {})).map(({ slug }) => slug)).toEqual([other]);
  }
  expect(await listCompanies(callers.administrator, {})).toHaveLength(2);
});

test("a run's or dead letter's number opens nothing from another company", async () => {
  const lots = await filePipeline(session, {}, { company });
  await filePipeline(session, {}, { company: other });
  const { id: run } = await lots.load([{ id: 1 }, "not JSON"]);
  const [{ id: letter }] = await lots.deadLetters();
  for (const [name, input] of [
    ["run.get", { run }],
    ["run.cancel", { run }],
    ["dead_letter.get", { id: letter }],
    ["dead_letter.draft", { id: letter }],
    ["dead_letter.fix", { id: letter, text: "{}" }],
  ]) {
    await expect(verbNamed(name)(callers.outsider, { company: other, ...input }), name).rejects.toMatchObject({
      kind: "not_found",
    });
  }
});

test("an operator may preview a pipeline, but not an interface of their own", async () => {
  const { ref, status, write } = await filePipeline(session, {}, { company, name: "previewed" });
  write([{ id: 1 }]);
  const preview = (more) => verbNamed("pipeline.preview")(callers.operator, { ...ref, ...more });
  await preview({});
  await expect(preview({ document: (await status()).document })).rejects.toMatchObject({ kind: "forbidden" });
});

test("the audit log names the user or token, and holds nothing of a change that failed", async () => {
  const rename = verbNamed("company.rename");
  await rename(callers.admin, { company, name: "By a user" });
  await rename(callers["admin's token"], { company, name: "By a token" });
  await expect(createToken(callers.admin, { company, name: "viewer", role: "admin" })).rejects.toThrow("already");
  await rename(callers.outsider, { company: other, name: "Elsewhere" });
  const first = await listAudit(callers.admin, { company, limit: 1 });
  expect(first.items).toMatchObject([
    { actor: "token admin", action: "company.rename", details: { name: "By a token" } },
  ]);
  const rest = await listAudit(callers.admin, { company, cursor: first.next, q: "RENAME" });
  expect(await listAudit(callers.admin, { company, search: "RENAME" })).toEqual(
    await listAudit(callers.admin, { company, q: "RENAME" }),
  );
  expect(rest).toMatchObject({ items: [{ actor: callers.admin.actor.email }], next: null });
});
