import type { ReactNode } from "react";
import type { Run } from "../../../../../lib/ops/types.ts";
import { classes, formatCount } from "../../../../_kit/format.ts";
import { Facts, Section } from "../../../../_kit/layout.tsx";
import { RunCount } from "../../_parts/run-table.tsx";

const TERMS = [
  { name: "new", label: "New", fill: "fill-good" },
  { name: "changed", label: "Changed", fill: "fill-accent" },
  { name: "unchanged", label: "Unchanged", fill: "fill-edge" },
  { name: "filtered", label: "Filtered", fill: "fill-muted" },
  { name: "rejected", label: "Rejected", fill: "fill-bad" },
] as const;

function ShareBar({ counts }: Pick<Run, "counts">): ReactNode {
  const before = (index: number): number => TERMS.slice(0, index).reduce((sum, { name }) => sum + counts[name], 0);
  return (
    <svg
      aria-hidden
      viewBox={`0 0 ${counts.read || 1} 1`}
      preserveAspectRatio="none"
      className="h-2 w-full rounded-full bg-sunken"
    >
      {TERMS.map(({ name, fill }, index) => (
        <rect key={name} x={before(index)} width={counts[name]} height={1} className={fill} />
      ))}
    </svg>
  );
}

function Term({
  sign,
  label,
  fill,
  children,
}: {
  sign?: string;
  label: string;
  fill?: string;
  children: ReactNode;
}): ReactNode {
  return (
    <div className={classes("relative", sign && "pl-7")}>
      <dt className="flex items-center gap-1.5 text-xs text-muted">
        {sign && <span className="absolute bottom-1 left-0 text-base">{sign}</span>}
        {fill && (
          <svg aria-hidden className="size-2">
            <rect width={8} height={8} rx={2} className={fill} />
          </svg>
        )}
        {label}
      </dt>
      <dd className="text-xl font-semibold tracking-tight">{children}</dd>
    </div>
  );
}

function tallyLabel(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

/** The counts as the sum that they always make, then those that stand apart from it. */
export function RunCounts({ company, run }: { company: string; run: Run }): ReactNode {
  const others: [string, ReactNode][] = Object.entries(run.tallies).map(([name, value]) => [
    tallyLabel(name),
    formatCount(value),
  ]);
  if (run.counts.deleted > 0)
    others.unshift(["Deleted", <RunCount key="deleted" company={company} run={run} name="deleted" />]);
  return (
    <Section title="Counts" description="Every record that was read is in exactly one of these.">
      <div className="flex flex-col gap-4">
        <dl className="grid grid-cols-2 gap-x-4 gap-y-3 sm:grid-cols-3 lg:flex">
          <Term label="Read">{formatCount(run.counts.read)}</Term>
          {TERMS.map(({ name, label, fill }, index) => (
            <Term key={name} sign={index === 0 ? "=" : "+"} label={label} fill={fill}>
              <RunCount company={company} run={run} name={name} />
            </Term>
          ))}
        </dl>
        <ShareBar counts={run.counts} />
        {others.length > 0 && <Facts facts={Object.fromEntries(others)} />}
      </div>
    </Section>
  );
}
