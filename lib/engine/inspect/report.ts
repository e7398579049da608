import type { Issue } from "../../base/errors.ts";
import type { ReadOptions } from "../../formats/read/options.ts";
import type { FieldType } from "../../record/profile.ts";

export type Shape = "integer" | "decimal" | "boolean" | "date" | "timestamp";

/** Values are given as text, so that a number keeps its digits. */
export interface FieldReport {
  /** A JSON pointer, with `*` for the items of a list. */
  path: string;
  /** How many values have each JSON type. */
  types: Partial<Record<FieldType, number>>;
  /** What all the values are spelled like. It describes them and changes none. */
  looks_like: Shape | null;
  /** The records where it is absent, null, blank, or a list or object with nothing in it. */
  empty: number;
  empty_share: number;
  distinct: number;
  distinct_is_exact: boolean;
  /** By value when all values look like numbers, else in text order. */
  min: string | null;
  max: string | null;
  examples: string[];
}

export interface IdReport {
  /** Empty when no id could be trusted. */
  paths: string[];
  /** How many records, from the first on, were compared. */
  checked_rows: number;
  /** A sentence on why. */
  reason: string;
}

export interface RejectReport {
  code: string;
  count: number;
  /** The place and the message of the first. */
  first: string;
}

/** An interface as it is written in a file, without its defaults. */
export interface InterfaceDocument {
  name: string;
  version: string;
  driver: DriverDocument;
  [key: string]: unknown;
}

export interface DriverDocument {
  kind?: string;
  [key: string]: unknown;
}

/** What an inspection found. It is plain JSON and holds no credential. */
export interface InspectReport {
  /** The format and options that were used, as driver keys. */
  detected: ReadOptions;
  /** How many records were read, the rejected and the filtered among them. */
  rows: number;
  /** Why the source may hold more than `rows`. Null when it was read to its end. */
  incomplete: string | null;
  filtered: number;
  rejected: number;
  rejections: RejectReport[];
  fields: FieldReport[];
  /** There were more fields than a report holds. */
  fields_capped: boolean;
  id: IdReport;
  /** How the API is paged, in words. Null for other sources. */
  paging: string | null;
  warnings: Issue[];
  /** The proposal. A credential that was written out in the driver is a reference to a variable here. */
  interface: InterfaceDocument;
  /** Those variables, each with a pointer from the driver to the setting that holds it. */
  credentials: { variable: string; pointer: string }[];
}
