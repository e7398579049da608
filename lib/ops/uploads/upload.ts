import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { FILE_KINDS } from "../../sources/file/driver.ts";
import { lockCompany } from "../../store/companies/lock.ts";
import { type Pipeline, selectPipelines } from "../../store/pipelines/select.ts";
import { queueRun } from "../../store/runs/queue.ts";
import type { Run } from "../../store/runs/select.ts";
import { uploadNameOf } from "../../store/uploads/clean-up.ts";
import { completeUpload, findUpload, type Upload } from "../../store/uploads/uploads.ts";
import { label, pipelineName } from "../inputs.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { requireRun } from "../runs/get.ts";
import { actorName } from "../session.ts";
import { type CompanyScope, companyVerb } from "../verb.ts";
import { Incoming, type Received } from "./receive.ts";

const fileFields = {
  filename: label(255)
    .refine((name) => !/[/\\]/.test(name) && name !== "-", "Give the file's own name, without a folder.")
    .describe("The file's name. Its ending is a hint at the format."),
  content: z
    .custom<AsyncIterable<Uint8Array>>((value) => Symbol.asyncIterator in Object(value), "Send the file's bytes.")
    .transform((content) => new Incoming(content))
    .describe("The file's bytes."),
  size: z.int().min(0).optional().describe("How many bytes will come. A file of another size is refused."),
};

/** A name that replaces no other file, and that cannot be taken for a reference. */
async function freeName({ sql, company }: CompanyScope, filename: string, { sha256 }: Received): Promise<string> {
  await lockCompany(sql, company.id);
  const inUse = (await selectPipelines(sql, company.id)).map(uploadNameOf);
  const wanted = filename.replaceAll("$", "_");
  for (let number = 1; ; number++) {
    const name = number === 1 ? wanted : wanted.replace(/\.|$/, `-${number}$&`);
    const holder = await findUpload(sql, company.id, name);
    if (!inUse.includes(name) && (!holder || holder.sha256 === sha256)) return name;
  }
}

async function requireFilePipeline(scope: CompanyScope, name: string): Promise<Pipeline> {
  const pipeline = await requirePipeline(scope, name);
  if (FILE_KINDS.includes(pipeline.driverKind)) return pipeline;
  const message = `${name} does not read files, so it cannot take one. Add a pipeline for the file.`;
  throw new RootlineError("PIPELINE_READS_NO_FILE", message, { kind: "invalid" });
}

export const addUpload = companyVerb({
  name: "upload.add",
  summary: "Keep a file for a new pipeline, under a free name for its driver's `upload`.",
  needs: "operator",
  input: z.strictObject(fileFields),
  check: (scope, input) => input.content.store(scope, input),
  run: async (scope, { filename, content: { stored } }): Promise<Upload> =>
    completeUpload(scope.sql, { ...stored, name: await freeName(scope, filename, stored) }),
  audit: ({ filename }, { name, size, sha256 }) => ({ subject: filename, details: { name, size, sha256 } }),
});

export const uploadToPipeline = companyVerb({
  name: "pipeline.upload",
  summary: "Queue a run of a new file. It replaces the pipeline's upload, or else serves for this one run.",
  needs: "operator",
  input: z.strictObject({ pipeline: pipelineName, ...fileFields }),
  async check(scope, input) {
    await requireFilePipeline(scope, input.pipeline);
    await input.content.store(scope, input);
  },
  async run(scope, input): Promise<Run> {
    const pipeline = await requireFilePipeline(scope, input.pipeline);
    await completeUpload(scope.sql, { ...input.content.stored, name: uploadNameOf(pipeline) ?? null });
    const { id } = await queueRun(scope.sql, {
      pipelineId: pipeline.id,
      startedBy: actorName(scope.actor),
      attached: scope.executesRuns,
      uploadId: input.content.stored.id,
    });
    return requireRun(scope, id);
  },
  audit: ({ pipeline, filename }, run) => ({ subject: pipeline, details: { filename, run: run.id } }),
});
