import { checkCompany } from "../../../../lib/ops/check/company.ts";
import { inspectSource } from "../../../../lib/ops/drafts/inspect.ts";
import { previewPipeline } from "../../../../lib/ops/drafts/preview.ts";
import { reviewInterface } from "../../../../lib/ops/drafts/review.ts";
import { acceptDrift } from "../../../../lib/ops/drift/accept.ts";
import { listDrift } from "../../../../lib/ops/drift/list.ts";
import { getActivity } from "../../../../lib/ops/health/activity.ts";
import { listHealth } from "../../../../lib/ops/health/list.ts";
import { previewMerge } from "../../../../lib/ops/merges/preview.ts";
import { addPipeline } from "../../../../lib/ops/pipelines/add.ts";
import { getCheckpoint, setCheckpoint } from "../../../../lib/ops/pipelines/checkpoint.ts";
import { deletePipeline } from "../../../../lib/ops/pipelines/delete.ts";
import { getPipeline, listPipelines } from "../../../../lib/ops/pipelines/list.ts";
import { pausePipeline, resumePipeline } from "../../../../lib/ops/pipelines/pause.ts";
import { runPipeline } from "../../../../lib/ops/pipelines/run.ts";
import { runAllPipelines } from "../../../../lib/ops/pipelines/run-all.ts";
import { schedulePipeline } from "../../../../lib/ops/pipelines/schedule.ts";
import { pushRecords } from "../../../../lib/ops/push/push.ts";
import { cancelRun } from "../../../../lib/ops/runs/cancel.ts";
import { getRun } from "../../../../lib/ops/runs/get.ts";
import { listRuns } from "../../../../lib/ops/runs/list.ts";
import { getUpload } from "../../../../lib/ops/uploads/get.ts";
import { addUpload, uploadToPipeline } from "../../../../lib/ops/uploads/upload.ts";
import { type Endpoint, endpoint, type RawBody } from "../endpoint.ts";
import * as results from "../results.ts";

const RECORDS: RawBody = {
  into: "body",
  mediaTypes: ["application/json", "application/x-ndjson"],
  headers: { "Content-Type": "content_type", "Idempotency-Key": "idempotency_key" },
};
const FILE: RawBody = { into: "content", mediaTypes: ["application/octet-stream"] };

export const PIPELINES: Endpoint[] = [
  endpoint("GET", "/health", listHealth, { result: results.health }),
  endpoint("GET", "/activity", getActivity),
  endpoint("POST", "/check", checkCompany),

  endpoint("POST", "/uploads", addUpload, { status: 201, raw: FILE }),
  endpoint("POST", "/drafts/inspect", inspectSource),
  endpoint("POST", "/drafts/review", reviewInterface),
  endpoint("POST", "/drafts/preview", previewPipeline),
  endpoint("POST", "/drafts/preview-merge", previewMerge),

  endpoint("GET", "/pipelines", listPipelines, { result: results.pipelines }),
  endpoint("POST", "/pipelines", addPipeline, { result: results.savedPipeline }),
  endpoint("GET", "/pipelines/{pipeline}", getPipeline, { result: results.pipelineStatus }),
  endpoint("DELETE", "/pipelines/{pipeline}", deletePipeline, { status: 204 }),
  endpoint("PUT", "/pipelines/{pipeline}/schedule", schedulePipeline, { result: results.pipeline }),
  endpoint("POST", "/pipelines/{pipeline}/pause", pausePipeline, { result: results.pipeline }),
  endpoint("POST", "/pipelines/{pipeline}/resume", resumePipeline, { result: results.pipeline }),
  endpoint("GET", "/pipelines/{pipeline}/checkpoint", getCheckpoint),
  endpoint("PUT", "/pipelines/{pipeline}/checkpoint", setCheckpoint),
  endpoint("GET", "/pipelines/{pipeline}/drift", listDrift),
  endpoint("POST", "/pipelines/{pipeline}/drift/accept", acceptDrift),

  endpoint("POST", "/pipelines/{pipeline}/runs", runPipeline, { status: 202, result: results.run }),
  endpoint("POST", "/pipelines/{pipeline}/push", pushRecords, { raw: RECORDS, result: results.receipt }),
  endpoint("GET", "/pipelines/{pipeline}/upload", getUpload),
  endpoint("POST", "/pipelines/{pipeline}/upload", uploadToPipeline, { status: 202, raw: FILE, result: results.run }),

  endpoint("GET", "/runs", listRuns, { result: results.runs }),
  endpoint("POST", "/runs", runAllPipelines, { status: 202 }),
  endpoint("GET", "/runs/{run}", getRun, { result: results.run }),
  endpoint("POST", "/runs/{run}/cancel", cancelRun, { result: results.run }),
];
