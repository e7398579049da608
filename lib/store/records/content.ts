import type { Accepted } from "../../record/outcome.ts";
import { payloadData } from "../../record/payload.ts";
import { shortHash } from "../values.ts";

/** An accepted record as the log stores it. */
export class Content {
  readonly record: Accepted;
  readonly data: string;
  /** The dead letter that it was replayed from. */
  readonly deadLetterId: number | undefined;
  private hashed: string | undefined = undefined;

  constructor(record: Accepted, deadLetterId: number | undefined) {
    this.record = record;
    this.data = payloadData(record.payload);
    this.deadLetterId = deadLetterId;
  }

  /** Of the raw text. It is computed late, at a time when Postgres is busy anyway. */
  get hash(): string {
    const { kind } = this.record.payload;
    this.hashed ??= shortHash(kind === "Json" ? this.data : kind + this.data);
    return this.hashed;
  }
}

export function contentOf(record: Accepted, deadLetterId?: number): Content {
  return new Content(record, deadLetterId);
}
