import type { Sql } from "../../../db/connect.ts";
import { cell, copyIn, NULL_CELL as NULL } from "../copy.ts";
import type { Content } from "./content.ts";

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

function contentCells({ content }: NewVersion): string {
  if (!content) return `0\t${NULL}\t${NULL}\t${NULL}\t${NULL}\t${NULL}\t${NULL}`;
  const { record, data, hash, deadLetterId } = content;
  const position = record.position ? cell(JSON.stringify(record.position)) : NULL;
  const warnings = record.warnings.length > 0 ? cell(JSON.stringify(record.warnings)) : NULL;
  return `${data.length}\t${hash}\t${record.payload.kind}\t${cell(data)}\t${position}\t${warnings}\t${deadLetterId ?? NULL}`;
}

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
  const head = `${pipelineId}\t${batchId}`;
  const statement = sql`
    copy record_versions (pipeline_id, batch_id, seq, replaced_by, change, record_id,
      size, hash, kind, payload, position, warnings, dead_letter_id)
    from stdin`;
  await copyIn(
    statement,
    versions,
    (version) => {
      const { seq, replacedBy, change, recordId } = version;
      return `${head}\t${seq}\t${replacedBy ?? NULL}\t${change}\t${cell(recordId)}\t${contentCells(version)}\n`;
    },
    onSent,
  );
}

/** Refreshes the planner's statistics after a large load, sooner than autovacuum would. */
export async function analyseLog(sql: Sql): Promise<void> {
  await sql`
    set local default_statistics_target = 10;
    analyze (skip_locked) record_versions (pipeline_id, seq, replaced_by, change)`.simple();
}
