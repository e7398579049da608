import { posix } from "node:path";
import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { decodeDocument } from "../../interface/document.ts";
import type { LoadedProfile, ReadText } from "../../interface/profile.ts";
import { COMPANY_FILE } from "../../interface/profile-folder.ts";
import { loadBundleFile, loadRootsysProfile } from "../../interface/profile-load.ts";
import { rootsysSettings } from "../../interface/profile-settings.ts";

export const givenProfile = z
  .strictObject({
    bundle: z.record(z.string(), z.unknown()).optional().describe("A profile as profile.export gives it."),
    files: z
      .record(z.string(), z.string())
      .optional()
      .describe("In place of a bundle, texts by path: a bundle's file, an exported folder or a ROOTSYS checkout."),
    profile: z
      .string()
      .optional()
      .describe("Among several ROOTSYS profiles in the files, the name of the one to read."),
  })
  .refine(({ bundle, files }) => !bundle !== !files, "Give exactly one of bundle and files.");

function unclear(message: string): RootlineError {
  return new RootlineError("PROFILE_UNKNOWN", message, { kind: "invalid" });
}

/** The file that the others hang from. */
function entryOf(paths: string[], profile: string | undefined): string {
  const named = (name: string): string[] => paths.filter((path) => posix.basename(path) === name);
  const choices = [
    profile ? named(`${profile}.env`) : named(COMPANY_FILE),
    profile ? [] : paths.filter((path) => /(?:^|\/)config\/companies\/[^/]+\.env$/.test(path)),
    profile || paths.length > 1 ? [] : paths,
  ];
  const [entry, ...others] = choices.find((found) => found.length > 0) ?? [];
  if (entry === undefined) {
    const wanted = profile ? `${profile}.env` : `${COMPANY_FILE} and no config/companies/NAME.env`;
    throw unclear(`There is no ${wanted} among the files. Choose an exported folder, or a ROOTSYS checkout.`);
  }
  if (others.length > 0) throw unclear(`There are several profiles: ${[entry, ...others].join(", ")}. Name one.`);
  return entry;
}

/** Reads what a request holds. The server's own files and environment play no part. */
export async function loadGiven({
  bundle,
  files = {},
  profile,
}: z.output<typeof givenProfile>): Promise<LoadedProfile> {
  if (bundle) return { bundle, problems: [], warnings: [] };
  const texts = new Map(Object.entries(files).map(([path, text]) => [posix.join("/", path).slice(1), text]));
  const entry = entryOf([...texts.keys()], profile);
  const root = posix.dirname(entry).replace(/(?:^|\/)config\/companies$/, "");
  const read: ReadText = async (path) => {
    const text = texts.get(posix.join(root, path));
    return text === undefined ? undefined : decodeDocument(Buffer.from(text), path);
  };
  const file = posix.relative(`/${root}`, `/${entry}`);
  if (!file.endsWith(".env")) return loadBundleFile(file, read);
  const settings = rootsysSettings((await read(file)) ?? "", file, { root_dir: ".", ROOT_DIR: ".", PWD: "." });
  return loadRootsysProfile(settings, read);
}
