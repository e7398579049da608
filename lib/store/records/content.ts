import { createHash } from "node:crypto";
import type { Accepted } from "../../record/outcome.ts";
import { type Payload, payloadData, payloadFromData } from "../../record/payload.ts";
import { CopyCells } from "../copy-cells.ts";
import { jsonText, shortHash } from "../values.ts";

/** The columns that a content fills, in its order. */
export const CONTENT_COLUMNS = ["payload", "kind", "size", "record_id", "position", "warnings", "dead_letter_id"];

/**
 * An accepted record as the log stores it. It lies outside the JavaScript heap, as cells that are ready to copy, so
 * a batch that waits for Postgres gives the garbage collector little to move.
 */
export class Content {
  readonly recordId: string;
  private readonly kind: Payload["kind"];
  private readonly cells: CopyCells;
  private readonly start: number;
  private readonly end: number;
  private hashed: string | undefined = undefined;

  /** `deadLetterId` names the dead letter that it was replayed from. It lasts until `cells` is cleared. */
  constructor({ recordId, payload, position, warnings }: Accepted, deadLetterId?: number, cells = new CopyCells()) {
    const data = payloadData(payload);
    this.recordId = recordId;
    this.kind = payload.kind;
    this.cells = cells;
    this.start = cells.size;
    cells.text(data).text(payload.kind).integer(data.length).text(recordId);
    cells.text(jsonText(position) ?? undefined).text(warnings.length > 0 ? JSON.stringify(warnings) : undefined);
    this.end = cells.bigint(deadLetterId).size;
  }

  /** A hash of these contents, in their order. */
  static fingerprint(contents: readonly Content[]): string {
    const hash = createHash("sha256");
    let start: number | undefined;
    for (const [index, content] of contents.entries()) {
      start ??= content.start;
      const next = contents[index + 1];
      if (next?.cells === content.cells && next.start === content.end) continue;
      hash.update(content.cells.slice(start, content.end));
      start = undefined;
    }
    return hash.digest("hex").slice(0, 32);
  }

  get payload(): Payload {
    return payloadFromData(this.kind, this.cells.valueAt(this.start).toString());
  }

  /** Of the raw text. It is computed late, at a time when Postgres is busy anyway. */
  get hash(): string {
    if (this.hashed !== undefined) return this.hashed;
    const data = this.cells.valueAt(this.start);
    this.hashed = shortHash(this.kind === "Json" ? data : Buffer.concat([Buffer.from(this.kind), data]));
    return this.hashed;
  }

  addTo(row: CopyCells): void {
    row.copy(this.cells, this.start, this.end);
  }
}
