import type { Issue } from "../../base/errors.ts";
import { type PipelineEntry, pipelineEntry } from "../../interface/profile.ts";
import { inFile } from "../../interface/profile-load.ts";
import { isPlainObject, validate } from "../../interface/validate.ts";
import { selectApprovals } from "../../store/companies/approvals.ts";
import { findPipeline } from "../../store/pipelines/select.ts";
import { pipelineName } from "../inputs.ts";
import { addPipeline } from "../pipelines/add.ts";
import { pausePipeline, resumePipeline } from "../pipelines/pause.ts";
import type { CompanyScope } from "../verb.ts";
import { inputsFirst, inputsOf } from "./order.ts";
import { type Applied, type Change, duplicateName, issuesOf, saveIfChanged, under } from "./step.ts";

type Listed = PipelineEntry & { name: string; pointer: string };

/** A faulty entry keeps its name and its interface, whose own problems are then found too. */
function readEntry(given: unknown, index: number, problems: Issue[]): Listed {
  const { value, issues = [] } = validate(pipelineEntry, given, ["pipelines", index]);
  const raw = isPlainObject(given) ? given : {};
  // A file that could not be read is reported by what tried to read it.
  if (!("document" in raw) || raw.document !== undefined) problems.push(...issues);
  const text = (member: unknown): string | undefined => (typeof member === "string" ? member : undefined);
  const name = text(raw.name) ?? text(isPlainObject(raw.document) && raw.document.name) ?? "";
  return { ...value, name: name.trim(), file: text(raw.file), document: raw.document, pointer: `/pipelines/${index}` };
}

function locate({ file, pointer }: Listed, issue: Issue): Issue {
  if (issue.path?.startsWith("/schedule")) return under(pointer, issue);
  return file === undefined ? under(`${pointer}/document`, issue) : inFile(file, issue);
}

async function stateOf({ sql, company }: CompanyScope, name: string): Promise<unknown> {
  const pipeline = pipelineName.safeParse(name).success ? await findPipeline(sql, company.id, name) : undefined;
  return pipeline && [pipeline.document, pipeline.schedule, pipeline.paused];
}

async function save(scope: CompanyScope, { name, document, schedule, paused }: Listed): Promise<void> {
  const company = scope.company.slug;
  const saved = await addPipeline(scope, { company, document, name: name || undefined, schedule });
  if (paused !== undefined && paused !== saved.paused)
    await (paused ? pausePipeline : resumePipeline)(scope, { company, pipeline: saved.name });
}

async function approvalIssues({ sql, company }: CompanyScope, document: unknown): Promise<Issue[]> {
  const { name, version } = isPlainObject(document) ? document : {};
  if (typeof name !== "string" || typeof version !== "string") return [];
  const approvals = await selectApprovals(sql, company.id);
  if (approvals.some((entry) => entry.name === name && entry.version === version)) return [];
  const message = `${name} ${version} is not on the allowlist. Add it to the profile's.`;
  return [{ code: "CONTRACT_NOT_ALLOWLISTED", path: "/name", message }];
}

/** Leaves out what only follows from an input's own problem, or what `approvalIssues` words for a profile. */
function isOwnIssue({ code, path }: Issue, document: unknown, listed: readonly Listed[]): boolean {
  if (code !== "MERGE_INPUT_NOT_FOUND") return code !== "CONTRACT_NOT_ALLOWLISTED";
  const input = inputsOf(document)[Number(/\d+/.exec(path ?? "")?.[0])];
  return !listed.some(({ name }) => name === input);
}

/** Adds each pipeline as its actor would by hand. */
export async function applyPipelines(scope: CompanyScope, entries: unknown[]): Promise<Applied & { names: string[] }> {
  const [changes, problems]: [Change[], Issue[]] = [[], []];
  const listed = entries.map((entry, index) => readEntry(entry, index, problems));
  const { ordered, cyclic } = inputsFirst(listed);
  for (const entry of ordered.filter(({ document }) => document !== undefined)) {
    const { name, document, pointer } = entry;
    if (name && listed.find((other) => other.name === name) !== entry) {
      problems.push(duplicateName(name, pointer));
      continue;
    }
    const issues = await approvalIssues(scope, document);
    if (cyclic.has(entry)) {
      const message = "The merge would read its own output. Choose another input.";
      issues.push({ code: "MERGE_CYCLE", path: "/driver/merge/inputs", message });
    } else {
      await saveIfChanged(
        scope,
        (inner) => stateOf(inner, name),
        (inner) => save(inner, entry),
      ).then(
        (outcome) => changes.push({ kind: "pipeline", name, outcome }),
        (error) => issues.push(...issuesOf(error).filter((issue) => isOwnIssue(issue, document, listed))),
      );
    }
    problems.push(...issues.map((issue) => locate(entry, issue)));
  }
  return { changes, problems, names: listed.map(({ name }) => name) };
}
