import type { Transactor } from "../../../db/connect.ts";
import { type Issue, RootlineError } from "../../base/errors.ts";
import type { CompanyScope } from "../verb.ts";

export interface Change {
  kind: "company" | "approval" | "pipeline";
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
