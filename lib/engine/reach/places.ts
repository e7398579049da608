import { isAbsolute, relative, sep } from "node:path";
import { companyFolder, homeFolder } from "../../base/settings.ts";
import { truePath } from "../../base/true-path.ts";
import type { Grant } from "../../store/access/grants.ts";

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

export interface Place {
  /** With every link followed. */
  path: string;
  readable: boolean;
  writable: boolean;
}

/** Gives a function that tells where a path leads and what a company may do there. A relative one starts at its folder. */
export async function companyPlaces(slug: string, grants: readonly Grant[]): Promise<(path: string) => Promise<Place>> {
  const granted = (kind: Grant["kind"]): Promise<string[]> =>
    Promise.all(grants.filter((grant) => grant.kind === kind).map(({ name }) => truePath(name)));
  const [own, home, folders, files] = await Promise.all([
    truePath(companyFolder(slug)),
    truePath(homeFolder()),
    granted("folder"),
    granted("file"),
  ]);
  return async (given) => {
    const path = await truePath(isAbsolute(given) ? given : own + sep + given);
    // A folder itself is not writable, since a write may rename it or put a file in its place.
    if (isWithin(own, path)) return { path, readable: true, writable: path !== own };
    // No grant opens the secret key, the database or another company's folder.
    if (isWithin(home, path)) return { path, readable: false, writable: false };
    const around = folders.filter((folder) => isWithin(folder, path));
    return {
      path,
      readable: around.length > 0 || files.includes(path),
      writable: around.some((folder) => folder !== path),
    };
  };
}
