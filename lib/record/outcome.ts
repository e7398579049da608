import type { Issue } from "../base/errors.ts";
import type { Position } from "./item.ts";
import type { Payload } from "./payload.ts";

export interface Accepted {
  status: "accepted";
  recordId: string;
  payload: Payload;
  position: Position | undefined;
  warnings: readonly Issue[];
}

export interface Rejected {
  status: "rejected";
  /** The id that the record would have had, where its id paths resolve. */
  recordId: string | undefined;
  payload: Payload;
  position: Position | undefined;
  errors: Issue[];
}

/** What a contract makes of one item. */
export type Outcome = Accepted | Rejected | { status: "filtered" };
