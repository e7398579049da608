import { describeIssue, RootlineError } from "../../lib/base/errors.ts";
import { plural } from "../../lib/base/plural.ts";
import { invalid } from "../../lib/interface/validate.ts";
import { createCompany } from "../../lib/ops/companies/create.ts";
import { listCompanies } from "../../lib/ops/companies/list.ts";
import { companySlug } from "../../lib/ops/inputs.ts";
import type { ProfileReport } from "../../lib/ops/profiles/apply.ts";
import { exportProfile } from "../../lib/ops/profiles/export.ts";
import { importProfile } from "../../lib/ops/profiles/import.ts";
import { tentatively } from "../../lib/ops/profiles/step.ts";
import { validateProfile } from "../../lib/ops/profiles/validate.ts";
import type { Session } from "../../lib/ops/session.ts";
import type { ProfileFlags } from "../commands/company.ts";
import type { JsonFlag } from "../flags.ts";
import { note, print, printTable, warn } from "../print.ts";
import { report } from "../report.ts";
import { withSession } from "../session.ts";
import { type ProfileOnDisk, readProfile } from "./profile-read.ts";
import { writeProfile } from "./profile-write.ts";

type Outcome = ProfileReport & { company: string; file: string; created: boolean };

async function applyTo(session: Session, company: string, profile: ProfileOnDisk, commit: boolean): Promise<Outcome> {
  const created = !(await listCompanies(session, {})).some(({ slug }) => slug === company);
  if (created) await createCompany(session, { slug: company });
  const input = { company, bundle: profile.bundle };
  const found = await validateProfile(session, input);
  const problems = [...profile.problems, ...found.problems];
  const result = commit && problems.length === 0 ? await importProfile(session, input) : found;
  return { company, file: profile.file, created, ...result, problems, warnings: profile.warnings };
}

/** The company is created in the import's own transaction, so that a refused profile leaves none behind. */
async function apply(given: string | undefined, flags: ProfileFlags, commit: boolean): Promise<Outcome> {
  const profile = await readProfile(given, flags.root);
  const company = flags.company ?? profile.slug;
  if (!companySlug.safeParse(company).success) {
    const message = `"${company}" cannot be a company's name. Give --company one of lower-case letters, digits and hyphens.`;
    throw new RootlineError("COMPANY_NAME_INVALID", message, { kind: "invalid" });
  }
  return withSession(({ store, actor }) =>
    tentatively(
      store.sql,
      (sql) => applyTo({ store: { ...store, sql }, actor }, company, profile, commit),
      ({ problems }) => commit && problems.length === 0,
    ),
  );
}

function printChanges({ company, changes, kept, missingSecrets }: Outcome): void {
  const rows = changes.filter(({ outcome }) => outcome !== "unchanged");
  if (rows.length > 0)
    printTable(
      ["KIND", "NAME", "CHANGE"],
      rows.map(({ kind, name, outcome }) => [kind, name, outcome]),
    );
  if (kept.length > 0) print(`Not in the profile, and kept: ${kept.map(({ name }) => name).join(", ")}.`);
  if (missingSecrets.length > 0) print("Secrets that are still to be set:");
  for (const name of missingSecrets) print(`  rootline secret set ${company} ${name}`);
}

function countChanges({ changes, created }: Outcome): number {
  return changes.filter(({ outcome }) => outcome !== "unchanged").length + (created ? 1 : 0);
}

export async function importCompany(given: string | undefined, flags: ProfileFlags): Promise<void> {
  const outcome = await apply(given, flags, true);
  const { company, file, created, problems, warnings } = outcome;
  warnings.forEach(warn);
  if (problems.length > 0) throw invalid(`Nothing was imported. ${file}`, problems);
  report(flags, outcome, () => {
    if (countChanges(outcome) === 0) print(`Nothing changed: ${company} is as ${file} describes it.`);
    else print(`Imported ${file} into ${created ? "the new company " : ""}${company}.`);
    printChanges(outcome);
    if (created) note(`Test its sources with: rootline check ${company}`);
  });
}

export async function validateCompany(given: string | undefined, flags: ProfileFlags): Promise<void> {
  const outcome = await apply(given, flags, false);
  const { company, file, created, problems, warnings } = outcome;
  if (problems.length > 0) process.exitCode = 1;
  report(flags, outcome, () => {
    warnings.forEach(warn);
    if (problems.length > 0) {
      print(`${file} has ${plural(problems.length, "problem")}:`);
      for (const problem of problems) print(`  ${describeIssue(problem)}`);
      return;
    }
    const effect = created ? "create" : countChanges(outcome) > 0 ? "change" : "change nothing in";
    print(`${file} is valid. Importing it would ${effect} ${company}.`);
    printChanges(outcome);
  });
}

export async function exportCompany(company: string, given: string | undefined, flags: JsonFlag): Promise<void> {
  const folder = given ?? company;
  const { bundle, secrets, warnings } = await withSession((session) => exportProfile(session, { company }));
  const { written, removed } = await writeProfile(folder, bundle);
  report(flags, { company, folder, written, removed, secrets, warnings }, () => {
    warnings.forEach(warn);
    print(`Exported ${company} to ${folder}: ${plural(written.length, "file")} written, ${removed.length} removed.`);
    if (secrets.length > 0) print(`It refers to these secrets, and holds none of their values: ${secrets.join(", ")}.`);
  });
}
