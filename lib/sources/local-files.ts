import type { PlainJson } from "../record/exact-json.ts";
import { parsePointer, plainAt } from "../record/pointer.ts";
import { driverOf, type Interface } from "./parse-interface.ts";

export interface LocalFile {
  /** From the root of the interface. */
  pointer: string;
  path: string;
}

/** The local files that an interface's driver names. `-`, for standard input, is among them. */
export function localFiles({ driver }: Interface): LocalFile[] {
  return (driverOf(driver).filePointers?.(driver) ?? []).flatMap((pointer) => {
    const path = plainAt(driver as unknown as PlainJson, parsePointer(pointer));
    return typeof path === "string" ? [{ pointer: `/driver${pointer}`, path }] : [];
  });
}
