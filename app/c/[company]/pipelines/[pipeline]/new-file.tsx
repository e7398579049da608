import type { ReactNode } from "react";
import { getUpload } from "../../../../../lib/ops/uploads/get.ts";
import { uploadToPipeline } from "../../../../../lib/ops/uploads/upload.ts";
import { FILE_KINDS } from "../../../../../lib/sources/file/driver.ts";
import { Time } from "../../../../_kit/time.tsx";
import { load } from "../../../../_server/load.ts";
import { mayCall } from "../../../../_server/may.ts";
import { RunDrop } from "../../_parts/run-drop.tsx";
import type { PipelineProps } from "./header.tsx";

export async function NewFile({ company, pipeline }: PipelineProps): Promise<ReactNode> {
  if (!FILE_KINDS.includes(pipeline.driverKind) || !(await mayCall(uploadToPipeline, company))) return null;
  const { name, upload } = await load(getUpload, { company, pipeline: pipeline.name });
  const replaced = upload && (
    <>
      It replaces {upload.filename}, uploaded <Time at={upload.uploadedAt} /> ({upload.uploadedBy}).
    </>
  );
  const hint = name
    ? "No file has been uploaded yet."
    : "It is read once. Later runs read the pipeline's own path again.";
  return <RunDrop company={company} pipeline={pipeline.name} hint={replaced ?? hint} />;
}
