import type { Issue } from "../../base/errors.ts";
import type { Counts } from "../../record/counts.ts";
import type { Position } from "../../record/item.ts";
import type { Payload } from "../../record/payload.ts";

export type Fate = "new" | "changed" | "unchanged" | "filtered" | "rejected";

/** The start of a payload, as text with its exact digits. */
export interface Excerpt {
  text: string;
  isJson: boolean;
  isCut: boolean;
}

export interface Example {
  fate: Fate;
  recordId?: string;
  position?: Position;
  /** Absent for a filtered record under redaction, which the contract never got to hide. */
  payload?: Excerpt;
  /** For a changed record: what it would replace. */
  before?: Excerpt;
  errors?: Issue[];
}

export interface SampleReport {
  counts: Counts;
  /** Why the source may hold more than was read. Null when it was read to its end. */
  incomplete: string | null;
  /** By code and path, the most frequent first. */
  reasons: (Issue & { count: number })[];
  examples: Example[];
  /** Records whose id an earlier one of the sample had, with other content. */
  repeatedIds: { count: number; first: string | null };
  warnings: Issue[];
}

/** What a replay under the contract would make of the open dead letters. */
export interface LetterReport {
  open: number;
  checked: number;
  accepted: number;
  filtered: number;
}

/** What other id paths would make of the stored records. */
export interface IdChangeReport {
  before: string[];
  after: string[];
  stored: number;
  checked: number;
  /** Of those checked, how many would get another id or none. */
  moved: number;
  /** Of those checked, how many would share their new id with an earlier one. */
  colliding: number;
  /** The next whole read would mark the records under old ids as deleted. */
  deletesOld: boolean;
}

/** What another contract would make of the stored records, which saving it leaves as they are. */
export interface ContractChangeReport {
  stored: number;
  checked: number;
  rejected: number;
  filtered: number;
  /** The first rejected record. */
  example: { recordId: string; error: Issue } | null;
  /** Paths that it redacts and the stored contract does not. */
  newlyRedacted: string[];
}

export interface Preview extends SampleReport {
  /** The read went on from the pipeline's checkpoint. */
  resumed: boolean;
  deadLetters: LetterReport | null;
  idChange: IdChangeReport | null;
}

const MOST_CHARACTERS = 5000;

export function excerptOf(payload: Payload): Excerpt {
  const text = payload.kind === "Binary" ? payload.bytes.toString("utf8", 0, MOST_CHARACTERS * 4) : payload.text;
  return { text, isJson: payload.kind === "Json", isCut: text.length > MOST_CHARACTERS };
}

/** It comes after masking, so that no secret is cut in two and missed. */
export function cutExcerpt(excerpt: Excerpt | undefined): Excerpt | undefined {
  return excerpt && { ...excerpt, text: excerpt.text.slice(0, MOST_CHARACTERS) };
}
