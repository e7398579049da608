import { existsSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { companyFolder } from "../../lib/base/settings.ts";
import { createCompany } from "../../lib/ops/companies/create.ts";
import { deleteCompany } from "../../lib/ops/companies/delete.ts";
import { getCompany } from "../../lib/ops/companies/get.ts";
import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { getPipeline, listPipelines } from "../../lib/ops/pipelines/list.ts";
import { getRun } from "../../lib/ops/runs/get.ts";
import { setUpSample } from "../../lib/ops/sample/set-up-sample.ts";
import { folderWith } from "../support/folder.ts";
import { filePipeline, newCompany, pipelineHandle, useSession } from "../support/store.ts";

const session = useSession();
const document = { name: "lots", version: "v1", driver: { input: "/data/lots.jsonl" }, record_id_paths: ["/id"] };

describe("a company", () => {
  test.each(["Acme", "-acme", "a/b", "", "a".repeat(64)])("cannot be called %j", async (slug) => {
    await expect(createCompany(session, { slug })).rejects.toMatchObject({
      kind: "invalid",
      issues: [{ path: "/slug" }],
    });
  });

  test("cannot take a name twice", async () => {
    await expect(createCompany(session, { slug: await newCompany(session) })).rejects.toMatchObject({
      code: "COMPANY_EXISTS",
    });
  });

  test("does not see another's runs", async () => {
    const run = await (await filePipeline(session)).run();
    await expect(getRun(session, { company: await newCompany(session), run: run.id })).rejects.toMatchObject({
      kind: "not_found",
    });
  });
});

describe("adding a pipeline", () => {
  test("needs approval, which pins the contract but not the connection", async () => {
    const company = await newCompany(session);
    const add = (changes, approve = false) =>
      addPipeline(session, { company, document: { ...document, ...changes }, approve });
    await expect(add({})).rejects.toMatchObject({ code: "CONTRACT_NOT_ALLOWLISTED" });
    expect(await add({}, true)).toMatchObject({ created: true });
    expect(await add({ driver: { input: "/data/moved.jsonl" } })).toMatchObject({ created: false });
    await expect(add({ required_paths: ["/qty"] }, true)).rejects.toMatchObject({ code: "CONTRACT_PINNED" });
    await expect(add({ required_paths: ["/qty"], version: "v2" })).rejects.toMatchObject({
      code: "CONTRACT_NOT_ALLOWLISTED",
    });
    expect((await add({ required_paths: ["/qty"], version: "v2" }, true)).document.version).toBe("v2");
  });

  test("keeps its schedule unless told otherwise", async () => {
    const input = { company: await newCompany(session), document, approve: true };
    const { nextRunAt } = await addPipeline(session, { ...input, schedule: { every: "5m" } });
    expect(await addPipeline(session, input)).toMatchObject({ schedule: { every: "5m" }, nextRunAt });
    expect(await addPipeline(session, { ...input, schedule: null })).toMatchObject({ schedule: null, nextRunAt: null });
  });

  test.each([
    [{ document: { ...document, driver: { input: "-" } } }, "INPUT_REQUIRED"],
    [{ document: { ...document, driver: {} } }, "INPUT_REQUIRED"],
    [{ document: { ...document, name: "a/b" } }, "INVALID_VALUE"],
    [{ document, schedule: { continuous: true } }, "SCHEDULE_CONTINUOUS_NEEDS_STREAM"],
  ])("refuses %j and leaves nothing behind", async (input, code) => {
    const company = await newCompany(session);
    await expect(addPipeline(session, { company, approve: true, ...input })).rejects.toMatchObject({
      issues: [{ code }],
    });
    const { id } = await getCompany(session, { company });
    expect(await listPipelines(session, { company })).toEqual([]);
    expect(await session.store.sql`select from approvals where company_id = ${id}`).toHaveLength(0);
    expect(await session.store.sql`select action from audit_log where company_id = ${id}`).toEqual([
      { action: "company.create" },
    ]);
  });

  test("a misspelt name gets the nearest", async () => {
    const { ref } = await filePipeline(session);
    await expect(getPipeline(session, { ...ref, pipeline: "lost" })).rejects.toThrow('Did you mean "lots"?');
  });
});

test("the sample company gets its numbers from real runs, and stays deleted", async () => {
  vi.stubEnv("ROOTLINE_HOME", folderWith());
  await setUpSample(session);
  expect(await getCompany(session, { company: "sample" })).toMatchObject({ isSample: true });
  const run = async (name) => (await pipelineHandle(session, "sample", name).run()).counts;
  expect(await run("mes")).toMatchObject({ read: 1200, new: 1186, rejected: 14 });
  expect(await run("qms")).toMatchObject({ read: 640, new: 628, rejected: 12 });
  expect(await run("machine-events")).toMatchObject({ read: 2400, new: 2269, filtered: 120, rejected: 11 });

  await expect(deleteCompany(session, { company: "sample", confirm: "yes" })).rejects.toMatchObject({
    code: "NOT_CONFIRMED",
  });
  await deleteCompany(session, { company: "sample", confirm: "sample" });
  await setUpSample(session);
  await expect(getCompany(session, { company: "sample" })).rejects.toMatchObject({ kind: "not_found" });
  expect(existsSync(companyFolder("sample"))).toBe(false);
});
