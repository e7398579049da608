import { type ExactJson, JsonNumber } from "./exact-json.ts";
import { formatPointer } from "./pointer.ts";

export type FieldType = "null" | "boolean" | "number" | "string" | "array" | "object";

/** `isListed` says that the path runs through a list, so that it is no pointer and may occur often in one record. */
type FieldVisitor = (path: string, value: ExactJson, isListed: boolean) => void;

export function fieldType(value: ExactJson): FieldType {
  if (value === null) return "null";
  if (typeof value === "string") return "string";
  if (typeof value === "boolean") return "boolean";
  if (value instanceof JsonNumber) return "number";
  return Array.isArray(value) ? "array" : "object";
}

function walkMembers(value: ExactJson, path: string, isListed: boolean, visit: FieldVisitor): void {
  if (value instanceof Map) {
    for (const [key, member] of value) {
      const memberPath = /[~/]/.test(key) ? path + formatPointer([key]) : `${path}/${key}`;
      visit(memberPath, member, isListed);
      walkMembers(member, memberPath, isListed, visit);
    }
  } else if (Array.isArray(value)) {
    const itemPath = `${path}/*`;
    for (const item of value) {
      visit(itemPath, item, true);
      walkMembers(item, itemPath, true, visit);
    }
  }
}

/**
 * Visits each field of a record, a parent before its members. A path is a JSON pointer in which `*` stands for every
 * item of a list. A record that is no object is itself a field, with the path "".
 */
export function walkFields(record: ExactJson, visit: FieldVisitor): void {
  if (!(record instanceof Map)) visit("", record, false);
  walkMembers(record, "", false, visit);
}
