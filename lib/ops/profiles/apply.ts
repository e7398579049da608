import type { Issue } from "../../base/errors.ts";
import { bundleOutline, type LoadedProfile } from "../../interface/profile.ts";
import { validate } from "../../interface/validate.ts";
import { selectApprovals } from "../../store/companies/approvals.ts";
import { lockCompany } from "../../store/companies/lock.ts";
import { selectSecrets } from "../../store/companies/secrets.ts";
import { selectPipelines } from "../../store/pipelines/select.ts";
import { selectSinks } from "../../store/sinks/select.ts";
import { approveInterface } from "../allowlist/approve.ts";
import { allowlistEntry } from "../allowlist/entry.ts";
import { renameCompany } from "../companies/rename.ts";
import type { CompanyScope } from "../verb.ts";
import { applyPipelines } from "./apply-pipelines.ts";
import { applyRetention, applySinks } from "./apply-sinks.ts";
import { secretsIn } from "./secrets.ts";
import { type Applied, type Change, issuesOf } from "./step.ts";

export interface ProfileReport extends Applied {
  /** What the company has and the profile does not. An import deletes nothing. */
  kept: Omit<Change, "outcome">[];
  /** The secrets that the company's settings refer to, and that have no value yet. */
  missingSecrets: string[];
  warnings: Issue[];
}

async function applyName(scope: CompanyScope, { slug, name }: LoadedProfile["bundle"]): Promise<Applied> {
  const { company } = scope;
  if (slug !== company.slug || typeof name !== "string" || name.trim() === company.name)
    return { changes: [], problems: [] };
  return renameCompany(scope, { company: company.slug, name }).then(
    () => ({ changes: [{ kind: "company", name, outcome: "updated" }], problems: [] }),
    (error) => ({ changes: [], problems: issuesOf(error) }),
  );
}

async function applyAllowlist(scope: CompanyScope, entries: unknown[]): Promise<Applied> {
  const { changes, problems }: Applied = { changes: [], problems: [] };
  const approvals = await selectApprovals(scope.sql, scope.company.id);
  for (const [index, given] of entries.entries()) {
    const { value: entry, issues = [] } = validate(allowlistEntry, given, ["allowlist", index]);
    problems.push(...issues);
    if (!entry) continue;
    const isKnown = approvals.some(({ name, version }) => name === entry.name && version === entry.version);
    if (!isKnown) await approveInterface(scope, { company: scope.company.slug, ...entry });
    changes.push({
      kind: "approval",
      name: `${entry.name} ${entry.version}`,
      outcome: isKnown ? "unchanged" : "added",
    });
  }
  return { changes, problems };
}

/** Applies all of a profile that is sound, and lists the problems of the rest. The caller commits it or takes it back. */
export async function applyProfile(scope: CompanyScope, loaded: LoadedProfile): Promise<ProfileReport> {
  const { sql, company } = scope;
  const { bundle } = loaded;
  const listOf = (key: "allowlist" | "pipelines" | "sinks"): unknown[] =>
    bundleOutline.shape[key].safeParse(bundle[key]).data ?? [];
  await lockCompany(sql, company.id);
  const name = await applyName(scope, bundle);
  const allowlist = await applyAllowlist(scope, listOf("allowlist"));
  const pipelines = await applyPipelines(scope, listOf("pipelines"));
  const sinks = await applySinks(scope, listOf("sinks"), pipelines.names);
  const parts = [name, allowlist, pipelines, sinks, await applyRetention(scope, bundle.retention)];

  const [storedPipelines, storedSinks] = [await selectPipelines(sql, company.id), await selectSinks(sql, company.id)];
  const unlisted = (kind: Change["kind"], stored: { name: string }[], listed: string[]): ProfileReport["kept"] =>
    stored.filter(({ name }) => !listed.includes(name)).map(({ name }) => ({ kind, name }));
  const secrets = (await selectSecrets(sql, company.id)).map((secret) => secret.name);
  const outlineIssues = validate(bundleOutline, bundle).issues ?? [];
  return {
    changes: parts.flatMap(({ changes }) => changes),
    kept: [...unlisted("pipeline", storedPipelines, pipelines.names), ...unlisted("sink", storedSinks, sinks.names)],
    missingSecrets: secretsIn(storedPipelines, storedSinks).filter((name) => !secrets.includes(name)),
    problems: [...loaded.problems, ...outlineIssues, ...parts.flatMap(({ problems }) => problems)],
    warnings: loaded.warnings,
  };
}
