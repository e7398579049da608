"use client";

import { GitMerge, History, LayoutDashboard, MailWarning, Send, Settings } from "lucide-react";
import type { ReactNode } from "react";
import { formatCount } from "../_kit/format.ts";
import { Link } from "../_kit/link.tsx";
import { companyPath } from "../_kit/paths.ts";
import { useCurrentHref } from "../_kit/tabs.tsx";

const PAGES = [
  { below: "", label: "Overview", Icon: LayoutDashboard },
  { below: "/runs", label: "Runs", Icon: History },
  { below: "/dead-letters", label: "Dead letters", Icon: MailWarning },
  { below: "/merges", label: "Merges", Icon: GitMerge },
  { below: "/sinks", label: "Sinks", Icon: Send },
  { below: "/settings", label: "Settings", Icon: Settings },
];

export function CompanyNav({ company, openDeadLetters }: { company: string; openDeadLetters: number }): ReactNode {
  const current = useCurrentHref(PAGES.map(({ below }) => companyPath(company, below)));
  return (
    <nav
      aria-label="Company"
      className="flex w-full gap-0.5 overflow-x-auto max-md:order-last max-md:justify-between md:flex-1 md:flex-col"
    >
      {PAGES.map(({ below, label, Icon }) => (
        <Link
          key={below}
          href={companyPath(company, below)}
          aria-current={companyPath(company, below) === current ? "page" : undefined}
          className="relative flex shrink-0 items-center gap-0.5 rounded-md p-1.5 max-md:flex-1 max-md:flex-col max-md:text-[11px] md:h-8 md:gap-2 md:px-2 font-medium whitespace-nowrap text-muted -outline-offset-2 hover:bg-sunken hover:text-ink aria-[current]:bg-accent-soft aria-[current]:text-accent"
        >
          <Icon />
          {label}
          {below === "/dead-letters" && openDeadLetters > 0 && (
            <span className="top-1 left-1/2 ml-3 max-md:absolute md:ml-auto md:text-xs">
              {formatCount(openDeadLetters)}
            </span>
          )}
        </Link>
      ))}
    </nav>
  );
}
