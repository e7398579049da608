import type { Sql } from "../../../db/connect.ts";
import type { Item } from "../../record/item.ts";
import { payloadData } from "../../record/payload.ts";
import type { MergeRow } from "../../store/merges/rows.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import { isLatestOfAny } from "../../store/records/conditions.ts";
import { currentAsOf, readLog, type Version } from "../../store/records/read-log.ts";
import type { Fragment } from "../../store/values.ts";
import type { Row, RowMaker } from "./rows.ts";

/** What each of a sample's two passes may take, of all inputs together. */
const MOST_RECORDS = 40_000;
const MOST_CHARACTERS = 24 * 1024 * 1024;
const MOST_MS = 5000;

/** The part of one input that a merge's sample holds: its first records, then its other rows for the sample's keys. */
export class InputSample {
  readonly pipeline: Pipeline;
  records = 0;
  /** False when the input holds more than its first records. */
  isWhole = false;
  /** True when no row of the input that has one of the sample's keys is missing. */
  isSearched = false;
  /** Those of the first records. */
  readonly rows: MergeRow[] = [];
  readonly laterRows: MergeRow[] = [];
  readonly rejected: Item[] = [];
  private readonly sql: Sql;
  private readonly maker: RowMaker;
  private readonly index: number;
  private reached = 0;
  private characters = 0;

  constructor(sql: Sql, pipeline: Pipeline, maker: RowMaker, index: number) {
    this.sql = sql;
    this.pipeline = pipeline;
    this.maker = maker;
    this.index = index;
  }

  /** `share` is this input's part of the limits. */
  async readFirst(share: number): Promise<void> {
    const isSpent = this.startPass(share);
    for await (const page of this.readOn(this.sql`true`)) {
      for (const { recordId, seq, payload, origin } of page) {
        if (this.records >= MOST_RECORDS * share || isSpent()) return;
        if (!payload) continue;
        this.records++;
        this.reached = seq;
        const { rows, errors } = await this.maker.rowsOf(recordId, payload, origin.metadata.tabular === true);
        for (const row of rows) this.rows.push(this.counted(row, recordId, seq));
        if (errors.length === 0) continue;
        this.characters += payloadData(payload).length;
        this.rejected.push(this.maker.rejectedItem(recordId, payload, errors));
      }
    }
    this.isWhole = true;
    this.isSearched = true;
  }

  /**
   * Looks through the rest of the input for rows with these keys. A key is often its record's id, so those records come
   * first: the index finds them however large the input is.
   */
  async search(keys: ReadonlySet<string>, share: number): Promise<void> {
    const { sql, pipeline, maker } = this;
    const isSpent = this.startPass(share);
    const byId = isLatestOfAny(sql, pipeline.id, [...keys]);
    const taken = new Set<number>();
    for (const where of maker.keysAreIds ? [byId] : [byId, sql`true`]) {
      for await (const page of this.readOn(where)) {
        for (const version of page) {
          if (isSpent()) return;
          if (!taken.has(version.seq) && (await this.takeRows(version, keys))) taken.add(version.seq);
        }
      }
    }
    this.isSearched = true;
  }

  /** False when the record has none of the keys. */
  private async takeRows({ recordId, seq, payload, origin }: Version, keys: ReadonlySet<string>): Promise<boolean> {
    const tabular = origin.metadata.tabular === true;
    if (!payload || !this.maker.keysOf(recordId, payload, tabular).some((key) => keys.has(key))) return false;
    const { rows } = await this.maker.rowsOf(recordId, payload, tabular);
    for (const row of rows) if (keys.has(row.key)) this.laterRows.push(this.counted(row, recordId, seq));
    return true;
  }

  private readOn(where: Fragment): AsyncGenerator<Version[]> {
    const { sql, pipeline, reached } = this;
    return readLog(sql, pipeline.id, reached, sql`${currentAsOf(sql, pipeline.headSeq)} and ${where}`);
  }

  /** Gives what tells that the pass has used up its time or its room. */
  private startPass(share: number): () => boolean {
    const deadline = performance.now() + MOST_MS * share;
    this.characters = 0;
    return () => this.characters >= MOST_CHARACTERS * share || performance.now() > deadline;
  }

  private counted(row: Row, recordId: string, seq: number): MergeRow {
    const size = payloadData(row.payload).length;
    // A row takes room even when its payload is tiny.
    this.characters += size + row.key.length + recordId.length;
    return { ...row, input: this.index, recordId, seq, size };
  }
}
