import { browseDeadLetters, groupDeadLetters } from "../../../../lib/ops/dead-letters/browse.ts";
import { bulkDeadLetters } from "../../../../lib/ops/dead-letters/bulk.ts";
import { discardDeadLetter, reopenDeadLetter } from "../../../../lib/ops/dead-letters/discard.ts";
import { exportDeadLetters } from "../../../../lib/ops/dead-letters/export.ts";
import { checkFix, draftFix, fixDeadLetter } from "../../../../lib/ops/dead-letters/fix.ts";
import { getDeadLetter } from "../../../../lib/ops/dead-letters/get.ts";
import { listDeadLetters } from "../../../../lib/ops/dead-letters/list.ts";
import { replayDeadLetters } from "../../../../lib/ops/dead-letters/replay.ts";
import { getOrigins } from "../../../../lib/ops/merges/origins.ts";
import { exportRecords } from "../../../../lib/ops/records/export.ts";
import { exportKeyed } from "../../../../lib/ops/records/export-keyed.ts";
import { getRecord } from "../../../../lib/ops/records/get.ts";
import { searchRecords } from "../../../../lib/ops/records/search.ts";
import { type Endpoint, endpoint } from "../endpoint.ts";
import * as results from "../results.ts";

export const RECORDS: Endpoint[] = [
  endpoint("GET", "/pipelines/{pipeline}/records", searchRecords, { result: results.foundRecords }),
  endpoint("GET", "/pipelines/{pipeline}/records/{id}", getRecord, { result: results.record }),
  // An id such as ".." cannot stand in a path.
  endpoint("GET", "/pipelines/{pipeline}/record", getRecord, { result: results.record, operationId: "record.find" }),
  endpoint("GET", "/pipelines/{pipeline}/origins", getOrigins),
  endpoint("GET", "/pipelines/{pipeline}/export", exportRecords, { givesFile: true }),
  endpoint("GET", "/export", exportKeyed, { givesFile: true }),

  endpoint("GET", "/pipelines/{pipeline}/dead-letters", listDeadLetters, { result: results.deadLetters }),
  endpoint("POST", "/pipelines/{pipeline}/dead-letters/replay", replayDeadLetters, {
    status: 202,
    result: results.run,
  }),
  endpoint("GET", "/dead-letters", browseDeadLetters),
  endpoint("GET", "/dead-letters/groups", groupDeadLetters),
  endpoint("GET", "/dead-letters/export", exportDeadLetters, { givesFile: true }),
  endpoint("POST", "/dead-letters/bulk", bulkDeadLetters, { status: 202 }),
  endpoint("GET", "/dead-letters/{id}", getDeadLetter, { result: results.deadLetter }),
  endpoint("GET", "/dead-letters/{id}/draft", draftFix),
  endpoint("POST", "/dead-letters/{id}/check", checkFix),
  endpoint("POST", "/dead-letters/{id}/fix", fixDeadLetter, { status: 202, result: results.run }),
  endpoint("POST", "/dead-letters/{id}/discard", discardDeadLetter),
  endpoint("POST", "/dead-letters/{id}/reopen", reopenDeadLetter),
];
