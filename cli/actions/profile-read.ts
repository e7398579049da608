import { stat } from "node:fs/promises";
import { basename, dirname, join, relative, resolve } from "node:path";
import { errorCode, RootlineError } from "../../lib/base/errors.ts";
import { readDocumentText } from "../../lib/interface/document.ts";
import type { LoadedProfile, PipelineEntry, ReadText } from "../../lib/interface/profile.ts";
import { COMPANY_FILE } from "../../lib/interface/profile-folder.ts";
import { loadBundleFile, loadRootsysProfile } from "../../lib/interface/profile-load.ts";
import { type RootsysSettings, rootsysSettings } from "../../lib/interface/profile-settings.ts";
import { withAbsolutePaths } from "../../lib/ops/pipelines/paths.ts";
import { parseInterface } from "../../lib/sources/parse-interface.ts";

export interface ProfileOnDisk extends LoadedProfile {
  file: string;
  /** The company that it is meant for. */
  slug: string;
}

function readerAt(folder: string): ReadText {
  return (path) =>
    readDocumentText(resolve(folder, path)).catch((error: RootlineError) =>
      errorCode(error.cause) === "ENOENT" ? undefined : Promise.reject(error),
    );
}

/** A path, or else a profile's name. With neither, ROOTSYS's variables choose. */
async function findProfile(given: string | undefined, root = "."): Promise<string> {
  const { ROOTSYS_CONFIG_FILE: configured, ROOTSYS_COMPANY_PROFILE: name } = process.env;
  const byName = (profile: string): string => join(root, "config", "companies", `${profile}.env`);
  const paths = given
    ? [given, join(given, COMPANY_FILE), ...(basename(given) === given ? [byName(given)] : [])]
    : [configured || byName(name || "default")];
  for (const path of paths) if ((await stat(path).catch(() => undefined))?.isDirectory() === false) return path;
  const message = `There is no profile at ${paths.join(" or ")}. Name a ROOTSYS profile or an exported folder.`;
  throw new RootlineError("PROFILE_NOT_FOUND", message, { kind: "not_found" });
}

/** The checkout that holds `config/companies/FILE`, or else the current folder. */
function rootOf(file: string): string {
  const root = resolve(file, "../../..");
  return relative(root, dirname(file)) === join("config", "companies") ? root : process.cwd();
}

async function readSettings(file: string, root: string): Promise<RootsysSettings> {
  // ROOTSYS's scripts have these two set while they source a profile.
  return rootsysSettings(await readDocumentText(file), file, { ...process.env, root_dir: root, ROOT_DIR: root });
}

/** The settings of the profile that ROOTSYS's variables name, or of the environment alone if they name none. */
export async function activeSettings(): Promise<RootsysSettings> {
  if (!process.env.ROOTSYS_CONFIG_FILE && !process.env.ROOTSYS_COMPANY_PROFILE)
    return rootsysSettings("", "", process.env);
  const file = await findProfile(undefined);
  return readSettings(file, rootOf(file));
}

async function readRootsys(file: string, root: string): Promise<LoadedProfile> {
  const loaded = await loadRootsysProfile(await readSettings(file, root), readerAt(root));
  for (const entry of loaded.bundle.pipelines as PipelineEntry[]) {
    // The import reports an interface that is not valid.
    const spec = await parseInterface(entry.document).catch(() => undefined);
    if (spec) entry.document = withAbsolutePaths(entry.document, spec, root);
  }
  return loaded;
}

export async function readProfile(given: string | undefined, root: string | undefined): Promise<ProfileOnDisk> {
  const file = await findProfile(given, root);
  const loaded = /\.(?:json|ya?ml)$/i.test(file)
    ? await loadBundleFile(basename(file), readerAt(dirname(file)))
    : await readRootsys(file, resolve(root ?? rootOf(file)));
  const { slug } = loaded.bundle;
  const namesake = basename(file) === COMPANY_FILE ? resolve(file, "..") : file;
  return { ...loaded, file, slug: typeof slug === "string" ? slug : basename(namesake).replace(/\..*/, "") };
}
