import type { ReactNode } from "react";
import { formatCount } from "./format.ts";
import { Link } from "./link.tsx";

/** A number that links to the rows behind it. Zero has none, so it is grey. */
export function Count({ value, href }: { value: number; href?: string }): ReactNode {
  if (value === 0) return <span className="text-muted">0</span>;
  if (!href) return formatCount(value);
  return (
    <Link href={href} className="quiet-link underline decoration-edge decoration-1 hover:decoration-accent">
      {formatCount(value)}
    </Link>
  );
}

/** A row of headline figures. */
export function Figures({ figures }: { figures: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="flex flex-wrap gap-px overflow-hidden rounded-lg border bg-line">
      {Object.entries(figures).map(([name, value]) => (
        <div key={name} className="flex-1 basis-32 bg-surface px-4 py-3">
          <dt className="text-xs whitespace-nowrap text-muted">{name}</dt>
          <dd className="mt-0.5 text-xl font-semibold tracking-tight whitespace-nowrap">{value}</dd>
        </div>
      ))}
    </dl>
  );
}
