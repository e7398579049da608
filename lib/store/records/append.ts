import type { Sql } from "../../../db/connect.ts";
import { copyIn } from "../copy.ts";
import type { CopyCells } from "../copy-cells.ts";
import { CONTENT_COLUMNS, type Content } from "./content.ts";

export type Change = "new" | "changed" | "deleted";

export interface NewVersion {
  seq: number;
  recordId: string;
  change: Change;
  /** Set when the same batch replaces it again. */
  replacedBy: number | undefined;
  /** Absent for a deletion. */
  content?: Content;
}

export interface Replacement {
  rowId: string;
  by: number;
}

const COLUMNS = ["pipeline_id", "batch_id", "seq", "replaced_by", "change", "hash", ...CONTENT_COLUMNS];

/** Marks stored versions as replaced. It comes before the append, since a record has only one latest version. */
export async function markReplaced(sql: Sql, replacements: readonly Replacement[]): Promise<void> {
  if (replacements.length === 0) return;
  await sql`
    update record_versions v set replaced_by = r.by
    from unnest(${replacements.map(({ rowId }) => rowId)}::text[]::tid[], ${replacements.map(({ by }) => by)}::bigint[]) as r (row_id, by)
    where v.ctid = r.row_id`;
}

export async function appendVersions(
  sql: Sql,
  pipelineId: number,
  batchId: number,
  versions: readonly NewVersion[],
  onSent: () => void,
): Promise<void> {
  if (versions.length === 0) return;
  function addRow(cells: CopyCells, { seq, replacedBy, change, recordId, content }: NewVersion): void {
    cells.startRow(COLUMNS.length).integer(pipelineId).bigint(batchId);
    cells.bigint(seq).bigint(replacedBy).text(change).uuid(content?.hash);
    if (content) content.addTo(cells);
    else cells.null().null().integer(0).text(recordId).null().null().null();
  }
  await copyIn(sql`copy record_versions (${sql(COLUMNS)}) from stdin binary`, versions, addRow, onSent);
}

/** Refreshes the planner's statistics after a large load, sooner than autovacuum would. */
export async function analyseLog(sql: Sql): Promise<void> {
  await sql`
    set local default_statistics_target = 10;
    analyze (skip_locked) record_versions (pipeline_id, seq, replaced_by, change)`.simple();
}
