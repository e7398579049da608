import type { Issue } from "../base/errors.ts";

/** Passes on only the first warning of each code and path. */
export function withoutRepeats(warn: (issue: Issue) => void): (issue: Issue) => void {
  const seen = new Set<string>();
  return (issue) => {
    const key = `${issue.code} ${issue.path}`;
    if (!seen.has(key)) warn(issue);
    seen.add(key);
  };
}
