import type { Issue } from "../base/errors.ts";
import { MAX_ID_BYTES } from "./limits.ts";

/** Joins the parts with bars. Parts are escaped only when one holds a bar, so other ids stay as ROOTSYS made them. */
export function joinIdParts(parts: readonly string[]): string {
  if (parts.length === 1 || !parts.some((part) => part.includes("|"))) return parts.join("|");
  return parts.map((part) => part.replace(/[|\\]/g, "\\$&")).join("|");
}

function whyInvalid(id: string): string | undefined {
  if (id.length * 3 > MAX_ID_BYTES && Buffer.byteLength(id) > MAX_ID_BYTES) {
    return `is longer than the limit of ${MAX_ID_BYTES.toLocaleString("en")} bytes`;
  }
  if (id.includes("\0")) return "holds a NUL character";
  return id.isWellFormed() ? undefined : "holds half a surrogate pair";
}

export function recordIdIssue(id: string): Issue | undefined {
  const reason = whyInvalid(id);
  if (!reason) return undefined;
  const message = `The record id ${reason}. Mend the value, or choose other record_id_paths.`;
  return { code: "RECORD_ID_INVALID", path: "/record_id_paths", message };
}
