import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readProfile } from "../../cli/actions/profile-read.ts";
import { writeProfile } from "../../cli/actions/profile-write.ts";
import { listCompanies } from "../../lib/ops/companies/list.ts";
import { getPipeline } from "../../lib/ops/pipelines/list.ts";
import { rootline } from "../support/cli.ts";
import { folderWith, writeFiles } from "../support/folder.ts";
import { useSession } from "../support/store.ts";
import { checkout, fileInterface } from "./support.ts";

const session = useSession();

function company(args, cwd, env = {}) {
  const settings = { DATABASE_URL: session.store.url, ROOTLINE_SECRET_KEY: "a key for these tests" };
  return rootline(["company", ...args], { cwd, env: { ...settings, ...env } });
}

function exported(...names) {
  const pipelines = names.map((name) => ({ name, document: fileInterface(name) }));
  return { rootline_profile: 1, slug: "acme", name: "Acme", allowlist: [], pipelines };
}

test("a ROOTSYS profile is imported by name, exported, and imported again without a change", async () => {
  const root = folderWith(checkout());
  expect(await company(["import", "acme"], root)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("new company acme"),
  });
  const { document } = await getPipeline(session, { company: "acme", pipeline: "mes" });
  expect(document.driver.input).toBe(join(root, "data/mes.jsonl"));

  expect((await company(["export", "acme", "out"], root)).stdout).toContain("4 files written");
  expect((await company(["import", "out"], root)).stdout).toContain("Nothing changed");
  const copy = await company(["import", "out", "--company", "copy"], root);
  expect(copy.stdout).toContain("rootline secret set copy ops.connection");
});

test("validate lists the problems of every file, and a refused import leaves no company", async () => {
  const root = folderWith(
    checkout({
      "config/companies/bad.env":
        "X=$(touch executed)\nROOTSYS_MES_ROW_COUNT=many\nROOTSYS_INTERFACE_MES=a.json\nROOTSYS_INTERFACE_STREAM=gone.json\nROOTSYS_INTERFACE_REST_SMOKE=b.json",
      "a.json": fileInterface("other", { required_path: [] }),
      "b.json": "{",
    }),
  );
  const env = { ROOTSYS_CONFIG_FILE: join(root, "config/companies/bad.env") };
  const elsewhere = folderWith();
  const validated = await company(["validate", "--json"], elsewhere, env);
  expect(validated.status).toBe(1);
  expect(JSON.parse(validated.stdout).problems.map(({ path, code }) => `${path} ${code}`)).toEqual([
    `${env.ROOTSYS_CONFIG_FILE}:1 PROFILE_COMMAND`,
    "ROOTSYS_MES_ROW_COUNT PROFILE_COUNT_INVALID",
    "ROOTSYS_INTERFACE_STREAM FILE_UNREADABLE",
    "ROOTSYS_INTERFACE_REST_SMOKE DOCUMENT_UNREADABLE",
    "a.json#/name CONTRACT_NOT_ALLOWLISTED",
    "a.json#/required_path UNKNOWN_KEY",
  ]);
  expect(await company(["import"], elsewhere, env)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("6 problems"),
  });
  expect((await listCompanies(session, {})).map(({ slug }) => slug)).not.toContain("bad");
  expect([readdirSync(elsewhere), existsSync(join(root, "executed"))]).toEqual([[], false]);
});

test("a profile that Windows saved as UTF-16 is read", async () => {
  const text = Buffer.from("\uFEFF# 회사\r\nROOTSYS_INTERFACE_MES=acme\\mes.json\r\n", "utf16le");
  const root = folderWith({ ...checkout(), "config/companies/win.env": text });
  const { slug, problems, bundle } = await readProfile("win", root);
  expect([slug, problems, bundle.pipelines.map(({ document }) => document.name)]).toEqual(["win", [], ["mes", "qms"]]);
});

test("an export touches only what changed, and removes its own stale files and no others", async () => {
  const folder = folderWith({ "README.md": "mine" });
  await writeProfile(folder, exported("a", "b"));
  writeFiles(folder, {
    "interfaces/draft.json": "{}",
    ".rootline-files": `${readFileSync(join(folder, ".rootline-files"))}README.md\n`,
  });
  const { ino } = statSync(join(folder, "interfaces/a.json"));
  expect(await writeProfile(folder, exported("a"))).toEqual({
    written: ["company.json"],
    removed: ["interfaces/b.json"],
  });
  expect(readdirSync(folder, { recursive: true }).sort()).toEqual([
    ".rootline-files",
    "README.md",
    "company.json",
    "interfaces",
    "interfaces/a.json",
    "interfaces/draft.json",
  ]);
  expect(statSync(join(folder, "interfaces/a.json")).ino).toBe(ino);
});

test("an export overwrites neither a person's file nor another company's profile", async () => {
  const folder = folderWith({ "interfaces/b.json": "mine" });
  await expect(writeProfile(folder, exported("a", "b"))).rejects.toThrow(/b\.json .* would be overwritten/);
  expect(readdirSync(folder, { recursive: true })).toHaveLength(2);
  await writeProfile(folder, exported("a"));
  await expect(writeProfile(folder, { ...exported("a"), slug: "other" })).rejects.toThrow(/company\.json is not part/);
});
