import { z } from "zod";
import { selectStoredHealth } from "../../store/pipelines/health.ts";
import { listPipelines, type PipelineStatus } from "../pipelines/list.ts";
import { companyVerb } from "../verb.ts";
import { assessHealth, type Health } from "./assess.ts";

export interface PipelineHealth extends PipelineStatus {
  health: Health;
}

export const listHealth = companyVerb({
  name: "health.list",
  summary: "List a company's pipelines, each with its health and the reason for it.",
  needs: "viewer",
  input: z.strictObject({}),
  async run(scope): Promise<PipelineHealth[]> {
    const pipelines = await listPipelines(scope, { company: scope.company.slug });
    const stored = await selectStoredHealth(scope.sql, scope.company.id);
    return pipelines.flatMap((pipeline) => {
      const facts = stored.get(pipeline.id);
      return facts ? { ...pipeline, health: assessHealth({ ...pipeline, ...facts }) } : [];
    });
  },
});
