import type { Issue } from "../../base/errors.ts";
import { type ExactJson, stringifyExact } from "../../record/exact-json.ts";
import type { Item } from "../../record/item.ts";
import { FieldPath, JsonRecord } from "../../record/json-record.ts";
import { MAX_RECORD_BYTES } from "../../record/limits.ts";
import { jsonPayload, type Payload } from "../../record/payload.ts";
import { exactAt, type Steps } from "../../record/pointer.ts";
import { joinIdParts, recordIdIssue } from "../../record/record-id.ts";
import { FieldMap } from "./fields.ts";
import type { MergeInput, MergeSettings } from "./settings.ts";

export interface Row {
  key: string;
  /** Its place among the rows of its record. */
  part: number;
  payload: Payload;
}

/** The rows that one record gives, and why others could not be made. */
export interface Rows {
  rows: Row[];
  errors: Issue[];
}

const MOST_ERRORS = 20;
const MOST_SPLIT_CHARACTERS = 4 * MAX_RECORD_BYTES;

function replaceAt(root: ExactJson, [step, ...rest]: Steps, value: ExactJson): ExactJson {
  if (step === undefined) return value;
  const member = replaceAt(exactAt(root, [step]) ?? null, rest, value);
  return root instanceof Map ? new Map(root).set(step, member) : (root as ExactJson[]).with(Number(step), member);
}

function partsOf(value: ExactJson | undefined, separator: string | undefined): ExactJson[] {
  if (Array.isArray(value)) return value;
  if (typeof value !== "string") return value === undefined || value === null ? [] : [value];
  const parts = separator === undefined ? [value] : value.split(separator);
  return parts.map((part) => part.trim()).filter((part) => part !== "");
}

/** The pipeline that a `RowMaker`'s label stands for. A pipeline's own name holds no slash. */
export function pipelineOfLabel(label: string): string {
  return label.replace(/\/\d+$/, "");
}

/** Turns the records of one input into keyed rows: split, key, then fields. It is pure, so a rebuild gives the same. */
export class RowMaker {
  /** Tells this input from others: its pipeline's name, numbered if the merge reads that pipeline more than once. */
  readonly label: string;
  private readonly merge: MergeSettings;
  private readonly input: MergeInput;
  private readonly keyPaths: FieldPath[] | undefined;
  private readonly splitPath: FieldPath | undefined;
  private readonly fields: FieldMap | undefined;

  private constructor(merge: MergeSettings, input: MergeInput, fields: FieldMap | undefined) {
    const nth = merge.inputs.filter(({ pipeline }) => pipeline === input.pipeline).indexOf(input) + 1;
    this.label = nth === 1 ? input.pipeline : `${input.pipeline}/${nth}`;
    this.merge = merge;
    this.input = input;
    this.keyPaths = input.key_paths?.map((pointer) => new FieldPath(pointer));
    this.splitPath = input.split && new FieldPath(input.split.path);
    this.fields = fields;
  }

  static async compile(merge: MergeSettings, input: MergeInput): Promise<RowMaker> {
    return new RowMaker(merge, input, input.fields && (await FieldMap.compile(input.fields)));
  }

  /** Whether each row's key is exactly its record's id. */
  get keysAreIds(): boolean {
    const { mode, dedupe, trim_keys, fold_keys } = this.merge;
    return (mode === "join" || dedupe === true) && !this.keyPaths && !trim_keys && !fold_keys;
  }

  async rowsOf(recordId: string, payload: Payload, tabular: boolean): Promise<Rows> {
    const made: Rows = { rows: [], errors: [] };
    if (this.merge.mode === "union" && !this.keyPaths && !this.splitPath && !this.fields) {
      this.add(made, this.keyOfRecord(recordId, 0), 0, payload);
    } else if (payload.kind !== "Json") {
      made.errors.push({
        code: "MERGE_NOT_JSON",
        path: null,
        message: "It is not JSON, so it has no fields to merge.",
      });
    } else {
      let part = 0;
      for (const row of this.split(new JsonRecord(payload.text, tabular), made.errors))
        await this.addRow(made, recordId, part++, row);
    }
    return { rows: made.rows, errors: made.errors.slice(0, MOST_ERRORS) };
  }

  /** The keys of a record's rows, without the cost of making their fields. */
  keysOf(recordId: string, payload: Payload, tabular: boolean): string[] {
    const { keyPaths } = this;
    if (!keyPaths) return [this.keyOfRecord(recordId, 0)];
    if (payload.kind !== "Json") return [];
    return Array.from(this.split(new JsonRecord(payload.text, tabular), []), (row) => this.keyOfRow(row, keyPaths, []));
  }

  /** A record that failed, as an item that becomes a dead letter. Its position leads back to the record. */
  rejectedItem(recordId: string, payload: Payload, errors: Issue[]): Item {
    return {
      payload,
      errors,
      recordId: `${this.label}|${recordId}`,
      position: { input: this.label, record_id: recordId },
    };
  }

  private *split(record: JsonRecord, errors: Issue[]): Generator<JsonRecord> {
    if (!this.splitPath) return yield record;
    const steps = this.splitPath.stepsIn(record);
    let characters = 0;
    for (const part of partsOf(exactAt(record.exact, steps), this.input.split?.separator)) {
      const text = stringifyExact(replaceAt(record.exact, steps, part));
      characters += text.length;
      if (characters > MOST_SPLIT_CHARACTERS) {
        const message = `Its rows come to more than the limit of ${MOST_SPLIT_CHARACTERS / 2 ** 20} MiB. Split it in the source.`;
        return void errors.unshift({ code: "MERGE_SPLIT_TOO_LARGE", path: this.splitPath.pointer, message });
      }
      yield new JsonRecord(text, record.tabular);
    }
  }

  private async addRow(made: Rows, recordId: string, part: number, row: JsonRecord): Promise<void> {
    const { errors } = made;
    const errorsBefore = errors.length;
    const key = this.keyPaths ? this.keyOfRow(row, this.keyPaths, errors) : this.keyOfRecord(recordId, part);
    const text = this.fields ? stringifyExact(await this.fields.apply(row, errors)) : row.text;
    if (this.merge.mode === "join" && !this.input.collect && !text.trimStart().startsWith("{")) {
      errors.push({
        code: "MERGE_NOT_OBJECT",
        path: null,
        message: "It is not an object, so it has no fields to join. Give the input fields, or collect it.",
      });
    }
    if (errors.length === errorsBefore) this.add(made, key, part, jsonPayload(text));
  }

  private add({ rows, errors }: Rows, key: string, part: number, payload: Payload): void {
    const invalid = recordIdIssue(key);
    if (invalid) errors.push({ ...invalid, path: this.keyPaths?.[0]?.pointer ?? null });
    else rows.push({ key, part, payload });
  }

  /** A union without dedupe keeps every row, so each gets a key that no other has. */
  private keyOfRecord(recordId: string, part: number): string {
    if (this.merge.mode === "join" || this.merge.dedupe) return this.normalise(recordId) || recordId;
    return `${this.label.replace(/[|\\]/g, "\\$&")}|${recordId}${this.splitPath ? `|${part + 1}` : ""}`;
  }

  private keyOfRow(row: JsonRecord, paths: FieldPath[], errors: Issue[]): string {
    const parts = paths.map((path) => {
      const part = this.normalise(row.idPart(path) ?? "");
      if (part === "")
        errors.push({
          code: "MERGE_KEY_MISSING",
          path: path.pointer,
          message: `${path.pointer} is part of the key, but has no value.`,
        });
      return part;
    });
    return joinIdParts(parts);
  }

  private normalise(part: string): string {
    const trimmed = this.merge.trim_keys ? part.trim() : part;
    return this.merge.fold_keys ? trimmed.toUpperCase().toLowerCase().normalize() : trimmed;
  }
}
