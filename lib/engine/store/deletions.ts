import type { Sql } from "../../../db/connect.ts";
import type { Issue } from "../../base/errors.ts";
import type { ReadResult, Source } from "../../sources/source.ts";
import { unseenRecordIds } from "../../store/records/unseen.ts";
import type { Writer } from "../../store/runs/writer.ts";

/** Why what a read did not see cannot be taken for deleted, if there is a reason. */
export function whyNoDeletes({ whole, incomplete }: ReadResult, unreadable: number): Issue | undefined {
  const skipped = (reason: string): Issue => ({
    code: "DELETES_NOT_DETECTED",
    path: "/detect_deletes",
    message: `No record was marked deleted, since ${reason}.`,
  });
  if (!whole || incomplete) return skipped("this run did not read the whole source");
  if (unreadable === 0) return undefined;
  return skipped(
    "some input could not be read, and may hold records that seem gone. Fix or discard those dead letters",
  );
}

/** The records that the writer's run did not see, as a source of deletions. */
export async function* unseenRecords(sql: Sql, { pipelineId, runId, startSeq }: Writer): Source {
  const metadata = { content_type: null, filename: null, source_details: null };
  for await (const deletedIds of unseenRecordIds(sql, pipelineId, runId, startSeq))
    yield { metadata, items: [], deletedIds };
  return { whole: true };
}
