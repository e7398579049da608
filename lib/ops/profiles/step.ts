import type { Transactor } from "../../../db/connect.ts";
import { type Issue, RootlineError } from "../../base/errors.ts";
import { selectSecrets } from "../../store/companies/secrets.ts";
import type { CompanyScope } from "../verb.ts";

export interface Change {
  kind: "company" | "approval" | "pipeline" | "sink" | "retention";
  name: string;
  outcome: "added" | "updated" | "unchanged";
}

/** What applying a part of a profile did, and what stood in its way. */
export interface Applied {
  changes: Change[];
  problems: Issue[];
}

class Undo extends Error {}

/** Does the work in a transaction or savepoint, which is taken back unless `keep` wants its result. */
export async function tentatively<Result>(
  sql: Transactor,
  work: (sql: Transactor) => Promise<Result>,
  keep: (result: Result) => boolean,
): Promise<Result> {
  let result: Result | undefined;
  try {
    await sql.begin(async (inner) => {
      result = await work(inner);
      if (!keep(result)) throw new Undo();
    });
  } catch (error) {
    if (!(error instanceof Undo)) throw error;
  }
  return result as Result;
}

/** The scope as a session for other verbs, which then act inside `sql` with the same actor's rights. */
export function within(scope: CompanyScope, sql: Transactor): CompanyScope {
  return { ...scope, sql, store: { ...scope.store, sql } };
}

/**
 * Saves something, and takes that back if neither its state nor a secret changed. So what a profile leaves as it was
 * gets no audit entry, and does not gain an administrator's trust. `stateOf` gives undefined for what does not exist.
 */
export function saveIfChanged(
  scope: CompanyScope,
  stateOf: (scope: CompanyScope) => Promise<unknown>,
  save: (scope: CompanyScope) => Promise<unknown>,
): Promise<Change["outcome"]> {
  async function compare(inner: CompanyScope): Promise<Change["outcome"]> {
    const snapshot = async (): Promise<unknown[]> => [
      await stateOf(inner),
      await selectSecrets(inner.sql, inner.company.id),
    ];
    const before = await snapshot();
    await save(inner);
    if (before[0] === undefined) return "added";
    return JSON.stringify(before) === JSON.stringify(await snapshot()) ? "unchanged" : "updated";
  }
  return tentatively(
    scope.store.sql,
    (sql) => compare(within(scope, sql)),
    (outcome) => outcome !== "unchanged",
  );
}

export function duplicateName(name: string, pointer: string): Issue {
  const message = `${name} is listed twice. Remove one, or give it another name.`;
  return { code: "PROFILE_DUPLICATE_NAME", path: `${pointer}/name`, message };
}

/** A refusal as a list of problems. Any other error is thrown on. */
export function issuesOf(error: unknown): Issue[] {
  if (!(error instanceof RootlineError)) throw error;
  const { code, message, issues } = error;
  if (issues.length === 0) return [{ code, path: null, message }];
  return message.endsWith(":") ? issues : issues.map((issue) => ({ ...issue, message: `${message} ${issue.message}` }));
}

export function under(pointer: string, issue: Issue): Issue {
  return { ...issue, path: pointer + (issue.path ?? "") };
}
