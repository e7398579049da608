import { describeError, type Issue } from "../../base/errors.ts";
import { invalid, suggest } from "../../interface/validate.ts";
import { compileExpression } from "../../record/expression.ts";
import { formatPointer } from "../../record/pointer.ts";
import { mergeOf } from "../../sources/merge/driver.ts";
import type { MergeSettings } from "../../sources/merge/settings.ts";
import type { Interface } from "../../sources/parse-interface.ts";
import { lockCompany } from "../../store/companies/lock.ts";
import { saveInputs, selectReaders } from "../../store/merges/inputs.ts";
import { clearRows } from "../../store/merges/rows.ts";
import { selectPipelines } from "../../store/pipelines/select.ts";
import type { CompanyScope } from "../verb.ts";

const UNUSED_KEYS = ["record_id_paths", "incremental", "detect_deletes"] as const;

async function expressionIssues({ inputs }: MergeSettings): Promise<Issue[]> {
  const issues: Issue[] = [];
  for (const [index, { fields = {} }] of inputs.entries()) {
    for (const [name, { expr }] of Object.entries(fields)) {
      const path = formatPointer(["driver", "merge", "inputs", index, "fields", name, "expr"]);
      await compileExpression(expr ?? "null").catch((error: unknown) => {
        issues.push({
          code: "MERGE_EXPRESSION_INVALID",
          path,
          message: `It is not valid JSONata: ${describeError(error)}.`,
        });
      });
    }
  }
  return issues;
}

/** Checks what a merge's schema cannot: its expressions, and that its inputs exist and none is `forbidden`. Gives their ids. */
export async function checkMerge(
  { sql, company }: CompanyScope,
  spec: Interface,
  merge: MergeSettings,
  forbidden: string[] = [],
): Promise<number[]> {
  const ids = new Map((await selectPipelines(sql, company.id)).map(({ name, id }) => [name, id]));
  const issues = await expressionIssues(merge);
  for (const key of UNUSED_KEYS.filter((key) => (Array.isArray(spec[key]) ? spec[key].length > 0 : spec[key]))) {
    issues.push({
      code: "MERGE_KEY_UNUSED",
      path: `/${key}`,
      message: "A merge takes its ids from its keys, and follows changes and deletions by itself. Remove it.",
    });
  }
  for (const [index, { pipeline }] of merge.inputs.entries()) {
    const path = `/driver/merge/inputs/${index}/pipeline`;
    if (forbidden.includes(pipeline)) {
      issues.push({
        code: "MERGE_CYCLE",
        path,
        message: `The merge would read its own output through ${pipeline}. Choose another input.`,
      });
    } else if (!ids.has(pipeline)) {
      const others = [...ids.keys()].filter((name) => !forbidden.includes(name));
      issues.push({
        code: "MERGE_INPUT_NOT_FOUND",
        path,
        message: `There is no pipeline called "${pipeline}".${suggest(pipeline, others)}`,
      });
    }
  }
  if (issues.length > 0) throw invalid("The merge", issues);
  return merge.inputs.flatMap(({ pipeline }) => ids.get(pipeline) ?? []);
}

/** Records which pipelines a pipeline reads: none, unless it is a merge. */
export async function linkInputs(
  scope: CompanyScope,
  { id, name }: { id: number; name: string },
  spec: Interface,
): Promise<void> {
  const { sql, company } = scope;
  const merge = mergeOf(spec.driver);
  if (!merge) {
    await saveInputs(sql, id, []);
    return clearRows(sql, id);
  }
  await lockCompany(sql, company.id);
  await saveInputs(sql, id, await checkMerge(scope, spec, merge, [name, ...(await selectReaders(sql, id))]));
}
