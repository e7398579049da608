import { readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { AtomicFile } from "../../lib/base/atomic-file.ts";
import { errorCode, fileError, RootlineError } from "../../lib/base/errors.ts";
import { readDocument } from "../../lib/interface/document.ts";
import type { Bundle } from "../../lib/interface/profile.ts";
import { COMPANY_FILE, folderFiles, INTERFACE_FILE } from "../../lib/interface/profile-folder.ts";
import { isPlainObject } from "../../lib/interface/validate.ts";

/** Lists the files that an export wrote, so that the next can tell them from those that a person added. */
const OWN_FILES = ".rootline-files";

function textAt(path: string): Promise<string | undefined> {
  return readFile(path, "utf8").catch((error: unknown) =>
    errorCode(error) === "ENOENT" ? undefined : Promise.reject(fileError("read", path, error)),
  );
}

/** The files that this company's profile in the folder is made of, whoever wrote them. */
async function filesOfProfile(folder: string, slug: string): Promise<unknown[]> {
  const earlier = await readDocument(join(folder, COMPANY_FILE)).catch(() => undefined);
  if (!isPlainObject(earlier) || !("rootline_profile" in earlier) || earlier.slug !== slug) return [];
  const entries = Array.isArray(earlier.pipelines) ? earlier.pipelines : [];
  return [COMPANY_FILE, ...entries.filter(isPlainObject).map(({ file }) => file)];
}

async function write(path: string, text: string): Promise<void> {
  await using file = await AtomicFile.create(path);
  await file.write(text);
  await file.publish();
}

/** Writes the files that differ, and removes those of an earlier export that are no longer part of the profile. */
export async function writeProfile(folder: string, bundle: Bundle): Promise<{ written: string[]; removed: string[] }> {
  const files = folderFiles(bundle);
  const listed = await textAt(join(folder, OWN_FILES));
  const own = (listed ?? "").split(/\r?\n/).filter((name) => INTERFACE_FILE.test(name));
  const replaceable = [...own, ...(await filesOfProfile(folder, bundle.slug))];
  const changed: [name: string, text: string][] = [];
  for (const [name, text] of files) {
    const present = await textAt(join(folder, name));
    if (present?.replaceAll("\r\n", "\n") === text) continue;
    if (present !== undefined && !replaceable.includes(name)) {
      const message = `${join(folder, name)} is not part of a profile of ${bundle.slug}, and would be overwritten. Move it, or choose another folder.`;
      throw new RootlineError("EXPORT_WOULD_OVERWRITE", message, { kind: "conflict" });
    }
    changed.push([name, text]);
  }
  for (const [name, text] of changed) await write(join(folder, name), text);
  const removed = own.filter((name) => !files.has(name));
  for (const name of removed) await rm(join(folder, name), { force: true });
  const list = `${[...files.keys()].sort().join("\n")}\n`;
  if (list !== listed) await write(join(folder, OWN_FILES), list);
  return { written: changed.map(([name]) => name), removed };
}
