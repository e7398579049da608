import { describeError, type Issue } from "../base/errors.ts";
import { whyNotJson } from "./exact-json.ts";
import { compileExpression, type Expression } from "./expression.ts";
import { type Item, type Metadata, oversizedItem } from "./item.ts";
import { FieldPath, JsonRecord } from "./json-record.ts";
import { compileJsonSchema, type SchemaCheck } from "./json-schema.ts";
import { compactJson, isNestedTooDeep } from "./json-text.ts";
import { MAX_DEPTH, MAX_RECORD_BYTES } from "./limits.ts";
import type { Outcome, Rejected } from "./outcome.ts";
import { contentHash, jsonPayload, type Payload, payloadBytes, textPayload } from "./payload.ts";
import { joinIdParts, recordIdIssue } from "./record-id.ts";
import { Redactor, type RedactRules } from "./redact.ts";
import { Shape } from "./shape.ts";

/** The part of an interface that decides what becomes of a record. Approval pins it. */
export interface ContractRules {
  payload_format: "json" | "text" | "binary" | "unknown";
  record_id_paths: string[];
  required_paths: string[];
  record_id_policy: "hash_fallback" | "strict";
  schema?: Record<string, unknown>;
  filter?: string;
  redact?: RedactRules;
}

interface CompiledRules {
  schema: SchemaCheck | undefined;
  filter: Expression | undefined;
  redactor: Redactor | undefined;
}

const NONE: readonly Issue[] = Object.freeze([]);

/** Fewer items do not repay the compiling of a shape. */
const FEWEST_FOR_SHAPE = 500;

function isOversized(payload: Payload): boolean {
  if (payload.kind === "Binary") return payload.bytes.length > MAX_RECORD_BYTES;
  return payload.text.length * 3 > MAX_RECORD_BYTES && Buffer.byteLength(payload.text) > MAX_RECORD_BYTES;
}

/** Parses a JSON payload, or says why it cannot be. Line breaks go, so that a record always fits on one line. */
function readJson(text: string, tabular: boolean, shape?: Shape<FieldPath>): JsonRecord | Issue {
  if (isNestedTooDeep(text)) {
    return {
      code: "RECORD_TOO_DEEP",
      path: null,
      message: `It is nested deeper than the limit of ${MAX_DEPTH} levels.`,
    };
  }
  try {
    const record = new JsonRecord(text, tabular, shape);
    return text.includes("\n") || text.includes("\r") ? new JsonRecord(compactJson(text), tabular) : record;
  } catch {
    return { code: "INVALID_JSON", path: null, message: `It is not valid JSON: ${whyNotJson(text)}.` };
  }
}

/** Checks items against an interface's rules. It never throws for a bad item. */
export class Contract {
  private readonly rules: ContractRules;
  private readonly compiled: CompiledRules;
  private readonly idPaths: FieldPath[];
  private readonly requiredPaths: FieldPath[];

  private constructor(rules: ContractRules, compiled: CompiledRules) {
    this.rules = rules;
    this.compiled = compiled;
    this.idPaths = rules.record_id_paths.map((pointer) => new FieldPath(pointer));
    this.requiredPaths = rules.required_paths.map((pointer) => new FieldPath(pointer));
  }

  /** `redactionKey` is asked for only when the rules redact. */
  static async compile(rules: ContractRules, redactionKey: () => Buffer): Promise<Contract> {
    const { schema, filter, redact } = rules;
    return new Contract(rules, {
      schema: schema && (await compileJsonSchema(schema)),
      filter: filter === undefined ? undefined : await compileExpression(`$boolean((${filter}\n))`),
      redactor:
        redact && redact.drop.length + redact.hash.length > 0 ? new Redactor(redact, redactionKey()) : undefined,
    });
  }

  /** One outcome for each item, in order. */
  async check(items: readonly Item[], metadata: Pick<Metadata, "tabular">): Promise<Outcome[]> {
    const { filter } = this.compiled;
    const tabular = metadata.tabular === true;
    const shape = items.length < FEWEST_FOR_SHAPE ? undefined : this.shapeOf(items[0], tabular);
    const outcomes: Outcome[] = [];
    for (const item of items) {
      const read = this.read(item, tabular, shape);
      if (!(read instanceof JsonRecord)) outcomes.push(read);
      else if (!filter) outcomes.push(this.checkJson(item, read));
      else outcomes.push((await this.applyFilter(filter, item, read)) ?? this.checkJson(item, read));
    }
    return outcomes;
  }

  /** A shape saves the parse, unless a rule needs the whole value anyway. */
  private shapeOf(item: Item | undefined, tabular: boolean): Shape<FieldPath> | undefined {
    const { schema, filter, redactor } = this.compiled;
    const sample = !item || schema || filter || redactor ? undefined : this.read(item, tabular);
    if (!(sample instanceof JsonRecord)) return undefined;
    const paths = [...this.idPaths, ...this.requiredPaths];
    return Shape.of(sample.exact, new Map(paths.map((path) => [path, path.stepsIn(sample)])));
  }

  /** Gives the parsed record, or the outcome of an item that has no fields to look at. */
  private read(item: Item, tabular: boolean, shape?: Shape<FieldPath>): JsonRecord | Outcome {
    const { payload } = item;
    if (isOversized(payload)) {
      const bytes = payloadBytes(payload);
      return this.read(oversizedItem(bytes, bytes.length, item.position), tabular);
    }
    if (payload.kind !== "Json") return item.errors ? this.rejectRaw(item, item.errors) : this.checkRaw(item);
    const record = readJson(payload.text, tabular, shape);
    if (!(record instanceof JsonRecord)) {
      return this.rejectRaw({ ...item, payload: textPayload(payload.text) }, [record]);
    }
    const errors = item.errors ?? this.formatErrors(payload);
    return errors ? this.rejectJson(item, record, errors) : record;
  }

  private formatErrors({ kind }: Payload): Issue[] | undefined {
    const wanted = this.rules.payload_format;
    if (wanted === "unknown" || (wanted === "json" ? kind === "Json" : wanted === kind.toLowerCase())) return undefined;
    const message = `The interface expects ${wanted}, but the payload is ${kind.toLowerCase()}. Check payload_format and the driver's format.`;
    return [{ code: "PAYLOAD_FORMAT_MISMATCH", path: "/payload", message }];
  }

  private checkRaw(item: Item): Outcome {
    const { payload, position } = item;
    const mismatch = this.formatErrors(payload);
    if (mismatch || this.compiled.redactor) return this.rejectRaw(item, mismatch ?? []);
    if (this.rules.record_id_policy === "strict" && item.recordId === undefined) {
      const message = "The strict policy needs an id from record_id_paths, and only JSON has paths. Use hash_fallback.";
      return this.rejectRaw(item, [{ code: "RECORD_ID_STRICT_NON_JSON", path: "/record_id_paths", message }]);
    }
    const warnings = [...(item.warnings ?? NONE)];
    if (this.idPaths.length + this.requiredPaths.length > 0) {
      const message = "record_id_paths and required_paths apply only to JSON, so they were not checked.";
      warnings.push({ code: "PATHS_IGNORED_FOR_NON_JSON", path: null, message });
    }
    const invalid = item.recordId === undefined ? undefined : recordIdIssue(item.recordId);
    if (invalid) return this.rejectRaw(item, [invalid]);
    return { status: "accepted", recordId: item.recordId ?? contentHash(payload), payload, position, warnings };
  }

  private async applyFilter(filter: Expression, item: Item, record: JsonRecord): Promise<Outcome | undefined> {
    try {
      if (await filter(record.plain)) return undefined;
      // A redacted dead letter passed the filter when it was read, with values that are gone now.
      const passedBefore = item.earlierErrors?.every(({ code }) => code !== "FILTER_FAILED") && this.compiled.redactor;
      return passedBefore ? undefined : { status: "filtered" };
    } catch (error) {
      const detail = this.compiled.redactor ? "" : `: ${describeError(error)}`;
      const message = `The filter could not be evaluated${detail}.`;
      return this.rejectJson(item, record, [{ code: "FILTER_FAILED", path: null, message }]);
    }
  }

  private checkJson(item: Item, raw: JsonRecord): Outcome {
    const errors = this.fieldErrors(item, raw);
    if (errors.length > 0) return this.rejectJson(item, raw, errors);

    const record = this.compiled.redactor?.redact(raw) ?? raw;
    const payload = jsonPayload(record.text);
    const { position } = item;
    const recordId = item.recordId ?? this.businessId(record) ?? this.defaultId(item);
    if (recordId !== undefined) {
      const invalid = recordIdIssue(recordId);
      if (invalid) return this.rejectJson(item, raw, [invalid]);
      return { status: "accepted", recordId, payload, position, warnings: item.warnings ?? NONE };
    }

    const unresolved = this.idPaths.filter((path) => record.idPart(path) === undefined).map((path) => path.pointer);
    if (this.rules.record_id_policy === "strict") {
      const message = `The record has no id: ${unresolved.join(" and ")} must have a value.`;
      return this.rejectJson(item, raw, [
        { code: "RECORD_ID_STRICT_PATHS_UNRESOLVED", path: "/record_id_paths", message },
      ]);
    }
    const warnings = [...(item.warnings ?? NONE)];
    for (const path of unresolved) {
      const message = `${path} has no value, so the id is a hash of the payload.`;
      warnings.push({ code: "MISSING_RECORD_ID_PATH", path, message });
    }
    return { status: "accepted", recordId: contentHash(payload), payload, position, warnings };
  }

  private fieldErrors({ earlierErrors }: Item, record: JsonRecord): Issue[] {
    const { schema, redactor } = this.compiled;
    const errors: Issue[] = [];
    for (const path of this.requiredPaths) {
      if (record.has(path)) continue;
      errors.push({
        code: "MISSING_REQUIRED_PATH",
        path: path.pointer,
        message: `${path.pointer} is required, but has no value.`,
      });
    }
    if (schema) errors.push(...schema(record).filter(({ path }) => !errors.some((error) => error.path === path)));
    if (!redactor || !earlierErrors) return errors;
    // In a replay, a redacted field keeps the verdict that it got while it still had its value.
    return errors.filter(
      ({ path }) => !redactor.hides(record, path ?? "") || earlierErrors.some((old) => old.path === path),
    );
  }

  private businessId(record: JsonRecord): string | undefined {
    const parts: string[] = [];
    for (const path of this.idPaths) {
      const part = record.idPart(path);
      if (part === undefined) return undefined;
      parts.push(part);
    }
    return parts.length > 0 ? joinIdParts(parts) : undefined;
  }

  /** Not under redaction, since it may repeat a value that is to be hidden. */
  private defaultId({ defaultId }: Item): string | undefined {
    if (defaultId === undefined || this.idPaths.length > 0 || this.compiled.redactor) return undefined;
    return recordIdIssue(defaultId) ? undefined : defaultId;
  }

  private rejectJson(item: Item, raw: JsonRecord, errors: Issue[]): Rejected {
    const record = this.compiled.redactor?.redact(raw) ?? raw;
    const id = item.recordId ?? this.businessId(record) ?? this.defaultId(item);
    const recordId = id === undefined || recordIdIssue(id) ? undefined : id;
    return { status: "rejected", recordId, payload: jsonPayload(record.text), position: item.position, errors };
  }

  private rejectRaw({ payload, position }: Item, errors: Issue[]): Rejected {
    const kept = this.compiled.redactor?.withhold(payload, errors) ?? { payload, errors };
    return { status: "rejected", recordId: undefined, position, ...kept };
  }
}
