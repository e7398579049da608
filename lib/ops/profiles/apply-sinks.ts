import { sinkEntry } from "../../interface/profile.ts";
import { retentionPolicy } from "../../interface/retention.ts";
import { isPlainObject, validate } from "../../interface/validate.ts";
import { loadRetention } from "../../store/retention/policies.ts";
import { selectSinks } from "../../store/sinks/select.ts";
import { setRetention } from "../retention/retention.ts";
import { addSink } from "../sinks/add.ts";
import { pauseSink, resumeSink } from "../sinks/pause.ts";
import type { CompanyScope } from "../verb.ts";
import { type Applied, duplicateName, issuesOf, saveIfChanged, under } from "./step.ts";

async function stateOf({ sql, company }: CompanyScope, name: string): Promise<unknown> {
  const sink = (await selectSinks(sql, company.id)).find((other) => other.name === name);
  return sink && [sink.document, sink.paused];
}

async function save(scope: CompanyScope, document: unknown, paused: boolean | undefined): Promise<void> {
  const company = scope.company.slug;
  const saved = await addSink(scope, { company, document });
  if (paused !== undefined && paused !== saved.paused)
    await (paused ? pauseSink : resumeSink)(scope, { company, sink: saved.name });
}

/** A route to one of the profile's own `pipelines` that failed is no problem of the sink's. */
export async function applySinks(
  scope: CompanyScope,
  entries: unknown[],
  pipelines: string[],
): Promise<Applied & { names: string[] }> {
  const { changes, problems }: Applied = { changes: [], problems: [] };
  const names: string[] = [];
  for (const [index, given] of entries.entries()) {
    const { value, issues = [] } = validate(sinkEntry, given, ["sinks", index]);
    problems.push(...issues);
    if (!value) continue;
    const pointer = `/sinks/${index}/document`;
    const { name, pipelines: route } = isPlainObject(value.document) ? value.document : {};
    const label = String(name ?? "").trim();
    if (label && names.includes(label)) {
      problems.push(duplicateName(label, pointer));
      continue;
    }
    names.push(label);
    try {
      const outcome = await saveIfChanged(
        scope,
        (inner) => stateOf(inner, label),
        (inner) => save(inner, value.document, value.paused),
      );
      changes.push({ kind: "sink", name: label, outcome });
    } catch (error) {
      const isListed = (path: string | null): boolean =>
        Array.isArray(route) && pipelines.includes(route[Number(path?.split("/")[2])]);
      const own = issuesOf(error).filter(({ code, path }) => code !== "PIPELINE_NOT_FOUND" || !isListed(path));
      problems.push(...own.map((issue) => under(pointer, issue)));
    }
  }
  return { changes, problems, names };
}

export async function applyRetention(scope: CompanyScope, given: unknown): Promise<Applied> {
  const { value: policy, issues = [] } = validate(retentionPolicy.optional(), given, ["retention"]);
  if (!policy) return { changes: [], problems: issues };
  const outcome = await saveIfChanged(
    scope,
    async ({ sql, company }) => (await loadRetention(sql, company.id)).policy,
    (inner) => setRetention(inner, { company: scope.company.slug, ...policy }),
  );
  return { changes: [{ kind: "retention", name: "policy", outcome }], problems: [] };
}
