import { z } from "zod";
import { uploadNameOf } from "../../store/uploads/clean-up.ts";
import { findUpload, type Upload } from "../../store/uploads/uploads.ts";
import { pipelineName } from "../inputs.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";

export const getUpload = companyVerb({
  name: "upload.get",
  summary: "Show the upload that a pipeline reads. The name is null if it reads none, and the upload if none has come.",
  needs: "viewer",
  input: z.strictObject({ pipeline: pipelineName }),
  async run(scope, { pipeline }): Promise<{ name: string | null; upload: Upload | null }> {
    const name = uploadNameOf(await requirePipeline(scope, pipeline)) ?? null;
    return { name, upload: (name && (await findUpload(scope.sql, scope.company.id, name))) || null };
  },
});
