import { ChevronRight, Inbox, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { classes } from "./format.ts";
import { Link } from "./link.tsx";

interface PageHeaderProps {
  title: ReactNode;
  /** The pages above this one. */
  trail?: { label: string; href: string }[];
  badges?: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
}

export function PageHeader({ title, trail, badges, description, actions }: PageHeaderProps): ReactNode {
  return (
    <header className="flex flex-wrap items-end justify-between gap-x-6 gap-y-3">
      <div className="flex min-w-0 flex-1 basis-72 flex-col gap-1">
        {trail && (
          <nav aria-label="Breadcrumb" className="flex flex-wrap items-center gap-1 text-xs text-muted">
            {trail.map(({ label, href }) => (
              <span key={href} className="flex items-center gap-1 wrap-anywhere">
                <Link href={href}>{label}</Link>
                <ChevronRight className="size-3" />
              </span>
            ))}
          </nav>
        )}
        <div className="flex flex-wrap items-center gap-x-2.5 gap-y-1">
          <h1 className="text-xl font-semibold tracking-tight wrap-anywhere">{title}</h1>
          {badges}
        </div>
        {description && <div className="text-muted wrap-anywhere">{description}</div>}
      </div>
      {actions && <div className="flex flex-wrap items-center gap-2">{actions}</div>}
    </header>
  );
}

interface SectionProps {
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  /** For a table or code, which reaches the edges. */
  flush?: boolean;
  children: ReactNode;
}

/** A card with a heading. */
export function Section({ title, description, actions, flush, children }: SectionProps): ReactNode {
  return (
    <section aria-label={title} className="min-w-0 rounded-lg border bg-surface">
      <div className="flex min-h-11 flex-wrap items-center justify-between gap-x-4 gap-y-2 border-b px-4 py-1.5">
        <div className="flex min-w-0 flex-1 basis-36 flex-wrap items-baseline gap-x-2.5">
          <h2 className="font-semibold wrap-anywhere">{title}</h2>
          {description && <div className="text-xs text-muted wrap-anywhere">{description}</div>}
        </div>
        {actions && <div className="flex flex-wrap items-center gap-2">{actions}</div>}
      </div>
      <div className={classes(!flush && "p-4")}>{children}</div>
    </section>
  );
}

/** A card with no heading and no padding. */
export function Card({ children }: { children: ReactNode }): ReactNode {
  return <div className="min-w-0 rounded-lg border bg-surface">{children}</div>;
}

interface EmptyProps {
  Icon?: LucideIcon;
  title: string;
  /** The next step, in words. */
  children: ReactNode;
  action?: ReactNode;
}

export function Empty({ Icon = Inbox, title, children, action }: EmptyProps): ReactNode {
  return (
    <div className="flex flex-col items-center gap-1 px-4 py-10 text-center">
      <span className="mb-2 rounded-full bg-sunken p-2.5 text-muted">
        <Icon className="size-5" />
      </span>
      <p className="font-medium">{title}</p>
      <p className="max-w-md text-muted wrap-anywhere">{children}</p>
      {action && <div className="mt-3 flex flex-wrap justify-center gap-2">{action}</div>}
    </div>
  );
}

/** Named values. One that is null, undefined or false is left out. */
export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="flex flex-wrap gap-x-8 gap-y-3">
      {Object.entries(facts)
        .filter(([, value]) => (value ?? false) !== false)
        .map(([name, value]) => (
          <div key={name} className="max-w-full min-w-32">
            <dt className="text-xs text-muted">{name}</dt>
            <dd className="mt-0.5 wrap-anywhere">{value}</dd>
          </div>
        ))}
    </dl>
  );
}
