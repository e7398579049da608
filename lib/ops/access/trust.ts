import { isDeepStrictEqual } from "node:util";
import { type Issue, RootlineError } from "../../base/errors.ts";
import type { Reach } from "../../base/reach.ts";
import { type Authored, companyReach } from "../../engine/reach/company-reach.ts";
import { referencesIn, stringsOf } from "../../interface/references.ts";
import type { LocalFile } from "../../sources/local-files.ts";
import { type Actor, actorName } from "../session.ts";
import type { CompanyScope } from "../verb.ts";
import { isAdministrator } from "./authorise.ts";

/** The actor as the one who sets a secret. */
export function authorOf(actor: Actor): { name: string; trusted: boolean } {
  return { name: actorName(actor), trusted: isAdministrator(actor) };
}

interface Saving {
  /** As they will be stored, with absolute paths. */
  settings: unknown;
  /** Those that they replace. */
  before?: Authored;
  /** The local files that they name. */
  files?: readonly LocalFile[];
}

async function findOverreach(reach: Reach, { settings, files = [] }: Saving): Promise<Issue[]> {
  const references = stringsOf(settings).flatMap(([pointer, text]) =>
    referencesIn(text).map(({ kind, name }) => ({ kind, name, pointer })),
  );
  const paths = files
    .filter(({ path }) => referencesIn(path)[0]?.start !== 0)
    .map(({ pointer, path }) => ({ kind: "file", name: path, pointer }));
  const issues: Issue[] = [];
  for (const { kind, name, pointer } of [...references, ...paths]) {
    try {
      if (kind === "file") await reach.file(name);
      if (kind === "variable") reach.variable(name);
    } catch (error) {
      if (!(error instanceof RootlineError)) throw error;
      issues.push({ code: error.code, path: pointer, message: error.message });
    }
  }
  return issues;
}

/**
 * The `trusted` to store with a source's, sink's or alert's settings, for `companyReach`. An administrator's save gives
 * it, and anyone else's keeps it only by changing nothing. Their changed settings are refused if they name a path or
 * variable out of the company's reach, so none lies in wait for an administrator's next save.
 */
export async function trustFor({ sql, company, actor }: CompanyScope, saving: Saving): Promise<boolean> {
  if (isAdministrator(actor)) return true;
  if (saving.before?.trusted && isDeepStrictEqual(saving.before.settings, saving.settings)) return true;
  const issues = await findOverreach(await companyReach(sql, company.id), saving);
  if (issues.length === 0) return false;
  throw new RootlineError("OUT_OF_REACH", "These settings reach past the company:", { kind: "forbidden", issues });
}
