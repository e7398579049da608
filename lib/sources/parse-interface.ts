import { z } from "zod";
import type { Issue } from "../base/errors.ts";
import { readDocument } from "../interface/document.ts";
import { compileIssues, type InterfaceFields, interfaceFields } from "../interface/interface.ts";
import { invalid, isPlainObject, type Validated, validate } from "../interface/validate.ts";
import { DRIVERS } from "./drivers.ts";
import { isPush, pushConflicts } from "./push/driver.ts";
import type { Driver, DriverConfig } from "./source.ts";

/** A valid interface with its defaults filled in. */
export type Interface = InterfaceFields & { driver: DriverConfig };

/** Kinds whose settings stand in a block of the same name. */
const BLOCK_KINDS = ["rest", "db", "stream", "merge"];

/** ROOTSYS takes null for "not set". Inside a JSON Schema or a list, null stays. */
function withoutNulls(value: unknown): unknown {
  if (!isPlainObject(value)) return value;
  const entries = Object.entries(value).filter(([, member]) => member !== null);
  return Object.fromEntries(entries.map(([key, member]) => [key, key === "schema" ? member : withoutNulls(member)]));
}

export function driverOf({ kind }: DriverConfig): Driver {
  const driver = DRIVERS[kind];
  if (!driver) throw new Error(`There is no driver of kind ${kind}.`);
  return driver;
}

function misplacedBlockIssue(kind: string, key: string): Issue {
  const code = BLOCK_KINDS.includes(kind) ? `${kind}_${key}_CONFLICT` : `DRIVER_${key}_UNEXPECTED`;
  const message = `A driver of kind "${kind}" takes no "${key}". Remove it, or change the kind.`;
  return { code: code.toUpperCase(), path: `/driver/${key}`, message };
}

function validateDriver(input: unknown): Validated<DriverConfig> {
  const kinds = z.looseObject({ kind: z.enum(Object.keys(DRIVERS)).default("jsonl") });
  const { value: settings, issues: kindIssues } = validate(kinds, input, ["driver"]);
  if (kindIssues) return { issues: kindIssues };

  const { kind } = settings;
  const hasBlock = BLOCK_KINDS.includes(kind);
  const misplaced = [...BLOCK_KINDS, ...(hasBlock ? ["input"] : [])].filter((key) => key !== kind && key in settings);
  const issues = misplaced.map((key) => misplacedBlockIssue(kind, key));
  if (hasBlock && !(kind in settings)) {
    const message = `A driver of kind "${kind}" needs its settings here. Add them.`;
    return { issues: [{ code: `${kind.toUpperCase()}_CONFIG_REQUIRED`, path: `/driver/${kind}`, message }, ...issues] };
  }
  const own = Object.fromEntries(Object.entries(settings).filter(([key]) => !misplaced.includes(key)));
  const result = validate(driverOf(settings).schema, own, ["driver"]);
  return issues.length > 0 ? { issues: [...issues, ...(result.issues ?? [])] } : result;
}

/** Validates an interface document and reports all of its problems at once. `subject` names it in the error. */
export async function parseInterface(document: unknown, subject = "The interface"): Promise<Interface> {
  const input = withoutNulls(document);
  const fields = validate(interfaceFields, input);
  if (!isPlainObject(input)) throw invalid(subject, fields.issues ?? []);
  const driver = validateDriver(input.driver ?? {});
  const issues = [...(fields.issues ?? []), ...(driver.issues ?? []), ...(await compileIssues(input))];
  if (driver.value && isPush(driver.value)) issues.push(...pushConflicts(input));
  if (!fields.value || !driver.value || issues.length > 0) throw invalid(subject, issues);
  return { ...fields.value, driver: driver.value };
}

export async function readInterface(path: string): Promise<Interface> {
  return parseInterface(await readDocument(path), path);
}
