import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { type Issue, RootlineError } from "../base/errors.ts";
import { allowlistSchema } from "./allowlist.ts";
import { parseDocument } from "./document.ts";
import { type LoadedProfile, PROFILE_FORMAT, type ReadText } from "./profile.ts";
import type { RootsysSettings } from "./profile-settings.ts";
import { invalid, isPlainObject, validate } from "./validate.ts";

/** A place in a file, as `FILE#POINTER`. */
export function inFile(file: string, issue: Issue): Issue {
  return { ...issue, path: issue.path ? `${file}#${issue.path}` : file };
}

/** A JSON or YAML file's content. If it cannot be had, that becomes a problem at `place`. */
async function documentAt(read: ReadText, path: string, place: string, problems: Issue[]): Promise<unknown> {
  try {
    const text = await read(path);
    if (text !== undefined) return (await parseDocument(text, path)) ?? null;
    problems.push({ code: "FILE_UNREADABLE", path: place, message: `${path} does not exist. Check the path.` });
  } catch (error) {
    if (!(error instanceof RootlineError)) throw error;
    problems.push({ code: error.code, path: place, message: error.message });
  }
  return undefined;
}

/** The entries that are sound. With none to be read, the interfaces stand in, so that each is not refused as well. */
function approvalsOf(allowlist: unknown, documents: unknown[]): unknown[] {
  const entry = z.object({ name: z.string().trim().min(1), version: z.string().trim().min(1) });
  const listed = isPlainObject(allowlist) && Array.isArray(allowlist.allowlist) ? allowlist.allowlist : documents;
  return listed.flatMap((candidate) => entry.safeParse(candidate).data ?? []);
}

/** Puts a ROOTSYS profile's allowlist and interfaces into a bundle. */
export async function loadRootsysProfile(settings: RootsysSettings, read: ReadText): Promise<LoadedProfile> {
  const [problems, warnings] = [[...settings.problems], [...settings.warnings]];
  const allowlist = await documentAt(read, settings.allowlist, "ROOTSYS_CONTRACT_REGISTRY", problems);
  const allowlistIssues = allowlist === undefined ? [] : (validate(allowlistSchema, allowlist).issues ?? []);
  problems.push(...allowlistIssues.map((issue) => inFile(settings.allowlist, issue)));

  const pipelines: { name?: string; file: string; document: unknown }[] = [];
  const nameOf = (document: unknown): unknown => (isPlainObject(document) ? document.name : undefined);
  for (const { role, path: file, isDefault } of settings.interfaces) {
    const key = `ROOTSYS_INTERFACE_${role}`;
    if (isDefault && (await read(file).catch(() => "")) === undefined) {
      const message = `It is not set, and its default, ${file}, does not exist. It is left out.`;
      warnings.push({ code: "PROFILE_INTERFACE_UNSET", path: key, message });
      continue;
    }
    const document = await documentAt(read, file, key, problems);
    if (document === undefined || pipelines.some((other) => isDeepStrictEqual(other.document, document))) continue;
    const isTaken = pipelines.some((other) => nameOf(other.document) === nameOf(document));
    const name = isTaken ? `${nameOf(document)}-${role.toLowerCase().replaceAll("_", "-")}` : undefined;
    pipelines.push({ name, file, document });
  }
  const documents = pipelines.map(({ document }) => document);
  const bundle = { rootline_profile: PROFILE_FORMAT, allowlist: approvalsOf(allowlist, documents), pipelines };
  return { bundle, problems, warnings };
}

/** Reads a bundle's file, or an exported folder's `company.json` with the interface files that it names. */
export async function loadBundleFile(file: string, read: ReadText): Promise<LoadedProfile> {
  const problems: Issue[] = [];
  const bundle = await documentAt(read, file, file, problems);
  if (problems.length > 0) throw invalid("The profile", problems);
  if (!isPlainObject(bundle) || !("rootline_profile" in bundle)) {
    const message = `${file} is not a profile, since it has no "rootline_profile". An interface is added as a pipeline instead.`;
    throw new RootlineError("PROFILE_UNKNOWN", message, { kind: "invalid" });
  }
  if (!Array.isArray(bundle.pipelines)) return { bundle, problems, warnings: [] };
  const pipelines: unknown[] = [];
  for (const [index, entry] of bundle.pipelines.entries()) {
    if (isPlainObject(entry) && typeof entry.file === "string" && !("document" in entry)) {
      const document = await documentAt(read, entry.file, `/pipelines/${index}/file`, problems);
      pipelines.push({ ...entry, document });
    } else pipelines.push(entry);
  }
  return { bundle: { ...bundle, pipelines }, problems, warnings: [] };
}
