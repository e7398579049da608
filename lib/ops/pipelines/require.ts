import type { Sql } from "../../../db/connect.ts";
import { RootlineError } from "../../base/errors.ts";
import { suggest } from "../../interface/validate.ts";
import { findPipeline, findPipelineById, type Pipeline, selectPipelines } from "../../store/pipelines/select.ts";
import type { CompanyScope } from "../verb.ts";

/** The company's pipeline of that name, or an error that suggests the nearest. */
export async function requirePipeline({ sql, company }: CompanyScope, name: string): Promise<Pipeline> {
  const pipeline = await findPipeline(sql, company.id, name);
  if (pipeline) return pipeline;
  const names = (await selectPipelines(sql, company.id)).map((other) => other.name);
  const message = `The company ${company.slug} has no pipeline called "${name}".${suggest(name, names)}`;
  throw new RootlineError("PIPELINE_NOT_FOUND", message, { kind: "not_found" });
}

/** The named pipeline, or all of the company's when none is named. */
export async function pipelinesOrOne(scope: CompanyScope, name: string | undefined): Promise<Pipeline[]> {
  return name === undefined ? selectPipelines(scope.sql, scope.company.id) : [await requirePipeline(scope, name)];
}

/** A pipeline's pages, for an export. They would simply end if it were deleted meanwhile, and so look whole. */
export async function* unlessDeleted<Page>(
  sql: Sql,
  { id, name }: Pick<Pipeline, "id" | "name">,
  pages: AsyncIterable<Page>,
): AsyncGenerator<Page> {
  yield* pages;
  if (await findPipelineById(sql, id)) return;
  throw new RootlineError("PIPELINE_NOT_FOUND", `${name} was deleted while it was being exported.`, {
    kind: "not_found",
  });
}
