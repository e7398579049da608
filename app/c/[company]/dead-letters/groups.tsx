import type { ReactNode } from "react";
import type { groupDeadLetters } from "../../../../lib/ops/dead-letters/browse.ts";
import { formatCount, plural, shorten } from "../../../_kit/format.ts";
import { Link } from "../../../_kit/link.tsx";
import { deadLettersPath } from "../../../_kit/paths.ts";
import { type LetterFilter, reasonLabel } from "./filter.ts";

export type Group = Awaited<ReturnType<typeof groupDeadLetters>>["groups"][number];

const MOST_GROUPS = 40;

export function totalOf(groups: readonly Group[]): number {
  return groups.reduce((sum, { count }) => sum + count, 0);
}

export function isInFilter(group: Group, filter: LetterFilter): boolean {
  return (["pipeline", "code", "path"] as const).every((key) => (filter[key] ?? group[key]) === group[key]);
}

function Choice({
  href,
  isCurrent,
  count,
  children,
}: {
  href: string;
  isCurrent: boolean;
  count: number;
  children: ReactNode;
}): ReactNode {
  return (
    <Link
      href={href}
      aria-current={isCurrent || undefined}
      className="flex items-baseline justify-between gap-3 rounded-md px-2.5 py-1.5 -outline-offset-2 hover:bg-sunken aria-[current]:bg-accent-soft"
    >
      <span className="min-w-0 wrap-anywhere">{children}</span>{" "}
      <span className="font-medium">{formatCount(count)}</span>
    </Link>
  );
}

/** Dead letters by pipeline, reason and path. Choosing one narrows the list and its actions to it. */
export function Groups({
  company,
  filter,
  groups,
}: {
  company: string;
  filter: LetterFilter;
  groups: Group[];
}): ReactNode {
  const isNarrowed = filter.code !== undefined || filter.path !== undefined;
  const everyReason = {
    ...filter,
    code: undefined,
    path: undefined,
    pipeline: isNarrowed ? undefined : filter.pipeline,
  };
  return (
    <nav
      aria-label="Reasons"
      className="flex max-h-64 flex-col gap-0.5 overflow-y-auto rounded-lg border bg-surface p-1.5 lg:max-h-none"
    >
      <Choice href={deadLettersPath(company, everyReason)} isCurrent={!isNarrowed} count={totalOf(groups)}>
        <span className="font-medium">All reasons</span>
      </Choice>
      {groups.slice(0, MOST_GROUPS).map((group) => {
        const { pipeline, code, path, count } = group;
        const href = deadLettersPath(company, { ...filter, pipeline, code, path });
        return (
          <Choice key={href} href={href} isCurrent={isNarrowed && isInFilter(group, filter)} count={count}>
            <span title={code}>{reasonLabel(code)}</span>
            <span className="block text-xs text-muted">
              {pipeline} {path && !code.startsWith("RECORD_ID_") && <code className="ml-1">{shorten(path, 80)}</code>}
            </span>
          </Choice>
        );
      })}
      {groups.length > MOST_GROUPS && (
        <p className="px-2.5 py-1.5 text-xs text-muted">and {plural(groups.length - MOST_GROUPS, "smaller group")}</p>
      )}
    </nav>
  );
}
