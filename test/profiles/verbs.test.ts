import { beforeEach, describe, expect, test, vi } from "vitest";
import { companyFolder } from "../../lib/base/settings.ts";
import { parseDocument } from "../../lib/interface/document.ts";
import { folderFiles } from "../../lib/interface/profile-folder.ts";
import { revokeInterface } from "../../lib/ops/allowlist/revoke.ts";
import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { getPipeline, listPipelines } from "../../lib/ops/pipelines/list.ts";
import { pausePipeline } from "../../lib/ops/pipelines/pause.ts";
import { exportProfile } from "../../lib/ops/profiles/export.ts";
import { importProfile } from "../../lib/ops/profiles/import.ts";
import { validateProfile } from "../../lib/ops/profiles/validate.ts";
import { setRetention } from "../../lib/ops/retention/retention.ts";
import { addSink } from "../../lib/ops/sinks/add.ts";
import { pauseSink } from "../../lib/ops/sinks/pause.ts";
import { newCompany, useSession } from "../support/store.ts";
import { bundleOf, CONNECTION, checkout, fileInterface, mergeInterface } from "./support.ts";

const session = useSession();
beforeEach(() => void vi.stubEnv("ROOTLINE_SECRET_KEY", "a key for these tests"));
const places = (issues) => issues.map(({ path, code }) => `${path} ${code}`);
const outcomes = ({ changes }) => [...new Set(changes.map(({ outcome }) => outcome))];
const asAdmin = (company) => ({ ...session, actor: { kind: "token", name: "ci", company, role: "admin" } });

/** Every row of the set-up with the transaction that wrote it, so that even a rewrite with the same values shows. */
async function setUpRows() {
  const { sql } = session.store;
  const tables = ["companies", "approvals", "pipelines", "secrets", "merge_inputs", "sinks", "retention_policies"];
  return Promise.all(tables.map((table) => sql`select xmin::text, t::text as row from ${sql(table)} t order by 2`));
}

async function furnishedCompany() {
  const company = await newCompany(session);
  await importProfile(session, { company, files: checkout() });
  const exact =
    '{"name":"Größe ?","version":"1","driver":{"kind":"file","input":"/srv/a.csv"},"schema":{"maximum":9007199254740993}}';
  for (const document of [
    await parseDocument(exact, "a.json"),
    mergeInterface("m", "qms"),
    mergeInterface("a", "m", "mes"),
  ])
    await addPipeline(session, { company, document, approve: true, schedule: { cron: "0 6 * * *" } });
  for (const document of [
    { name: "hook", kind: "webhook", url: "http://127.0.0.1:1/in", secret: "hunter2-signing", pipelines: ["a"] },
    { name: "copy", kind: "file", path: "out/copy.jsonl" },
  ])
    await addSink(session, { company, document });
  await pauseSink(session, { company, sink: "hook" });
  await setRetention(session, { company, runs: { max_count: 5 } });
  await pausePipeline(session, { company, pipeline: "qms" });
  return company;
}

describe("export", () => {
  test("gives merges after their inputs, portable paths and no secret's value", async () => {
    const company = await furnishedCompany();
    const { bundle, secrets } = await exportProfile(session, { company });
    expect(bundle.pipelines.map(({ name }) => name)).toEqual(["Größe ?", "qms", "m", "mes", "a", "ops"]);
    expect(bundle.pipelines[1]).toEqual({ name: "qms", schedule: null, paused: true, document: fileInterface("qms") });
    expect(bundle.sinks).toMatchObject([{ document: { path: "out/copy.jsonl" } }, { paused: true }]);
    expect(bundle.retention).toEqual({ runs: { max_count: 5 } });
    expect(secrets).toEqual(["ops.connection", "sink.hook.secret"]);
    const files = folderFiles(bundle);
    expect([...files.values()].join()).not.toContain("hunter2");
    expect([...files][0]).toEqual([
      expect.stringMatching(/^interfaces\/gr-e--\w{8}\.json$/),
      expect.stringContaining('"maximum": 9007199254740993'),
    ]);
  });

  test("moves a company elsewhere, as a bundle or as a folder, and names the secrets to set", async () => {
    const { bundle } = await exportProfile(session, { company: await furnishedCompany() });
    const files = Object.fromEntries([...folderFiles(bundle)].map(([path, text]) => [`chosen/${path}`, text]));
    for (const given of [{ bundle }, { files }, { files: { "x.profile.json": JSON.stringify(bundle) } }]) {
      const company = await newCompany(session);
      const report = await importProfile(session, { company, ...given });
      expect([outcomes(report), report.missingSecrets]).toEqual([
        ["added", "updated"],
        ["ops.connection", "sink.hook.secret"],
      ]);
      expect((await exportProfile(session, { company })).bundle).toEqual({ ...bundle, slug: company, name: company });
    }
  });

  test("warns of a pipeline whose approval was revoked", async () => {
    const company = await furnishedCompany();
    await revokeInterface(session, { company, name: "mes", version: "v1" });
    expect((await exportProfile(session, { company })).warnings).toMatchObject([
      { message: expect.stringContaining("mes v1") },
    ]);
  });
});

describe("import", () => {
  test("writes no row the second time, from an export or from a ROOTSYS profile with a password", async () => {
    const company = await furnishedCompany();
    const { bundle } = await exportProfile(session, { company });
    const before = await setUpRows();
    for (const given of [{ bundle }, { files: Object.fromEntries(folderFiles(bundle)) }, { files: checkout() }])
      expect(outcomes(await importProfile(session, { company, ...given }))).toEqual(["unchanged"]);
    expect(await setUpRows()).toEqual(before);
  });

  test("reports a changed password as an update, and keeps what the profile does not name", async () => {
    const company = await furnishedCompany();
    const files = checkout();
    files["acme/ops.json"] = files["acme/ops.json"].replace(CONNECTION, CONNECTION.replace("hunter2", "other"));
    const { changes, kept } = await importProfile(session, { company, files });
    expect(changes.filter(({ outcome }) => outcome !== "unchanged")).toEqual([
      { kind: "pipeline", name: "ops", outcome: "updated" },
    ]);
    expect(kept.map(({ name }) => name).sort()).toEqual(["Größe ?", "a", "copy", "hook", "m"]);
  });

  test("lists every problem once, and imports nothing", async () => {
    const company = await newCompany(session);
    const bundle = bundleOf(
      fileInterface("good"),
      mergeInterface("after-bad", "bad", "nowhere"),
      fileInterface("bad", { record_id_path: [], required_paths: ["x"] }),
      mergeInterface("hen", "egg"),
      mergeInterface("egg", "hen"),
      fileInterface("good"),
    );
    bundle.pipelines.push({ document: fileInterface("unlisted", { filter: "(" }), schedule: { every: "soon" } }, 7, {
      name: "empty",
    });
    const sinks = [{ document: { name: "out", kind: "stdout", pipelines: ["bad", "nowhere"] } }];
    Object.assign(bundle, { pipeline: [], sinks, retention: { run: {} } }).allowlist.push({ name: "x" });
    const before = await setUpRows();
    const { problems } = await validateProfile(session, { company, bundle });
    expect(places(problems)).toMatchInlineSnapshot(`
      [
        "/pipeline UNKNOWN_KEY",
        "/allowlist/6/version INVALID_VALUE",
        "/pipelines/6/schedule/every DURATION_INVALID",
        "/pipelines/7 INVALID_VALUE",
        "/pipelines/8/document INVALID_VALUE",
        "/pipelines/2/document/required_paths/0 JSON_POINTER_INVALID",
        "/pipelines/2/document/record_id_path UNKNOWN_KEY",
        "/pipelines/1/document/driver/merge/inputs/1/pipeline MERGE_INPUT_NOT_FOUND",
        "/pipelines/4/document/driver/merge/inputs MERGE_CYCLE",
        "/pipelines/5/name PROFILE_DUPLICATE_NAME",
        "/pipelines/6/document/name CONTRACT_NOT_ALLOWLISTED",
        "/pipelines/6/document/filter FILTER_INVALID",
        "/sinks/0/document/pipelines/1 PIPELINE_NOT_FOUND",
        "/retention/run UNKNOWN_KEY",
      ]
    `);
    await expect(importProfile(session, { company, bundle })).rejects.toMatchObject({ issues: problems });
    expect(await setUpRows()).toEqual(before);
  });

  test("refuses a changed contract under an approved version", async () => {
    const company = await furnishedCompany();
    const files = checkout({ "acme/mes.json": fileInterface("mes", { required_paths: ["/lot"] }) });
    expect(places((await validateProfile(session, { company, files })).problems)).toEqual([
      "acme/mes.json#/version CONTRACT_PINNED",
    ]);
  });

  test("tells two interfaces of one name apart, and asks which of several profiles is meant", async () => {
    const company = await newCompany(session);
    const files = checkout({
      "config/companies/two.env": "ROOTSYS_INTERFACE_MES=acme/mes.json\nROOTSYS_INTERFACE_PLANT_2=acme/two.json",
      "acme/two.json": fileInterface("mes", { driver: { input: "two.jsonl" } }),
    });
    await expect(importProfile(session, { company, files })).rejects.toThrow(/several profiles: .*acme.env, .*two.env/);
    await importProfile(session, { company, files, profile: "two" });
    expect((await listPipelines(session, { company })).map(({ name }) => name)).toEqual(["mes", "mes-plant-2", "qms"]);
  });
});

describe("a company's admin", () => {
  test("gains no reach by importing", async () => {
    const company = await newCompany(session);
    const outside = fileInterface("outside", { driver: { input: "../other/data.jsonl" } });
    const variable = fileInterface("variable", {
      driver: { kind: "rest", rest: { url: "http://127.0.0.1/${DATABASE_URL}" } },
    });
    const { problems } = await validateProfile(asAdmin(company), {
      company,
      bundle: {
        ...bundleOf(outside, variable),
        sinks: [{ document: { name: "out", kind: "file", path: "../x.jsonl" } }],
      },
    });
    expect(problems.map(({ code }) => code)).toEqual(["PATH_REFUSED", "VARIABLE_REFUSED", "PATH_REFUSED"]);

    const bundle = bundleOf(fileInterface("inside"));
    for (const importer of [asAdmin(company), session]) {
      await importProfile(importer, { company, bundle });
      expect(await getPipeline(session, { company, pipeline: "inside" })).toMatchObject({
        trusted: false,
        document: { driver: { input: `${companyFolder(company)}/data/inside.jsonl` } },
      });
    }
  });

  test("cannot read the server's environment or files through a profile", async () => {
    const company = await newCompany(session);
    vi.stubEnv("PRIVATE", "private-value");
    const profile = `ROOTSYS_INTERFACE_MES=$PRIVATE\nROOTSYS_INTERFACE_QMS=${import.meta.filename}`;
    const { problems } = await validateProfile(asAdmin(company), {
      company,
      files: checkout({ "config/companies/acme.env": profile }),
    });
    expect(places(problems)).toEqual([
      "config/companies/acme.env:1 VARIABLE_MISSING",
      "ROOTSYS_INTERFACE_QMS FILE_UNREADABLE",
    ]);
  });
});
