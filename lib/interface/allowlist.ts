import { z } from "zod";
import { RootlineError } from "../base/errors.ts";
import type { InterfaceRef } from "../record/envelope.ts";
import { readDocument } from "./document.ts";
import { nonBlank, rules } from "./fields.ts";
import { validateOrThrow } from "./validate.ts";

function isSameInterface(left: InterfaceRef, right: InterfaceRef): boolean {
  return left.name === right.name && left.version === right.version;
}

const entry = z.strictObject({
  name: nonBlank("CONTRACT_REGISTRY_EMPTY_NAME"),
  version: nonBlank("CONTRACT_REGISTRY_EMPTY_VERSION"),
});

export const allowlistSchema = z.strictObject({
  allowlist: z.array(entry).check(
    rules<InterfaceRef[]>((entries, report) => {
      if (entries.length === 0) {
        report(
          "CONTRACT_REGISTRY_EMPTY_ALLOWLIST",
          [],
          "The list is empty. Add the name and version of each interface.",
        );
      }
      for (const [index, listed] of entries.entries()) {
        if (entries.findIndex((other) => isSameInterface(listed, other)) < index) {
          report(
            "CONTRACT_REGISTRY_DUPLICATE_ENTRY",
            [index],
            `${listed.name} ${listed.version} is listed twice. Remove one.`,
          );
        }
      }
    }),
  ),
});

export async function readAllowlist(path: string): Promise<InterfaceRef[]> {
  return validateOrThrow(allowlistSchema, await readDocument(path), path).allowlist;
}

/** The refusal of an interface that nobody has approved. `fix` says how to approve it. */
export function notAllowlisted({ name, version }: InterfaceRef, fix: string): RootlineError {
  const code = "CONTRACT_NOT_ALLOWLISTED";
  return new RootlineError(code, `The interface ${name} ${version} is not on the allowlist.`, {
    kind: "invalid",
    issues: [{ code, path: "/name", message: fix }],
  });
}

export function assertAllowlisted(wanted: InterfaceRef, allowlist: InterfaceRef[], path: string): void {
  if (allowlist.some((listed) => isSameInterface(listed, wanted))) return;
  const fold = (name: string): string => name.normalize("NFKC").trim().toLowerCase();
  const near = allowlist.findLast(({ name }) => fold(name) === fold(wanted.name));
  const hint = near ? ` It lists ${JSON.stringify(near)}, but each character must match.` : "";
  throw notAllowlisted(
    wanted,
    `Add ${JSON.stringify({ name: wanted.name, version: wanted.version })} to ${path}.${hint}`,
  );
}
