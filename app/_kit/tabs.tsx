"use client";

import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { Link } from "./link.tsx";

export interface Tab {
  label: ReactNode;
  href: string;
  /** For tabs that differ only in their query. Otherwise the path decides. */
  current?: boolean;
}

/** Of these addresses, the longest that the page's own lies under. */
export function useCurrentHref(hrefs: string[]): string | undefined {
  const path = `${usePathname()}/`;
  return hrefs.filter((href) => path.startsWith(`${href}/`)).sort((left, right) => right.length - left.length)[0];
}

/** Each tab is a link, so that it has an address. */
export function Tabs({ label, tabs }: { label: string; tabs: Tab[] }): ReactNode {
  const currentHref = useCurrentHref(tabs.map((tab) => tab.href));
  return (
    <nav aria-label={label} className="flex shrink-0 flex-wrap gap-x-5 shadow-[inset_0_-1px_var(--color-line)]">
      {tabs.map(({ label, href, current = href === currentHref }) => (
        <Link
          key={href}
          href={href}
          aria-current={current ? "page" : undefined}
          className="flex h-9 items-center gap-1.5 border-b-2 border-transparent font-medium whitespace-nowrap text-muted -outline-offset-2 hover:text-ink aria-[current]:border-accent aria-[current]:text-ink"
        >
          {label}
        </Link>
      ))}
    </nav>
  );
}
