import { readlink, realpath } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, resolve, sep } from "node:path";

const MOST_LINKS = 40;

/** Where a path leads once all links are followed, whether or not the file exists yet. */
export async function truePath(path: string, linksLeft: number = MOST_LINKS): Promise<string> {
  const existing = await realpath(path).catch(() => undefined);
  if (existing !== undefined || dirname(path) === path) return existing ?? resolve(path);
  const folder = await truePath(dirname(path), linksLeft);
  const named = join(folder, basename(path));
  const link = linksLeft > 0 ? await readlink(named).catch(() => undefined) : undefined;
  return link === undefined ? named : truePath(isAbsolute(link) ? link : folder + sep + link, linksLeft - 1);
}
