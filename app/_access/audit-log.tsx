import { ScrollText } from "lucide-react";
import type { ReactNode } from "react";
import type { Page } from "../../lib/ops/page.ts";
import type { LoggedEntry } from "../../lib/ops/types.ts";
import { FilterForm } from "../_kit/filter-form.tsx";
import { shorten, visible } from "../_kit/format.ts";
import { Empty, Section } from "../_kit/layout.tsx";
import type { Result } from "../_kit/result.ts";
import { type Column, Pager, Table } from "../_kit/table.tsx";
import { Time } from "../_kit/time.tsx";
import { numberIn, type Query } from "../_server/address.ts";
import { BadFilter } from "../c/[company]/_parts/bad-filter.tsx";

function detailsLine({ details }: LoggedEntry): string {
  return Object.entries(details ?? {})
    .filter(([, value]) => value !== null)
    .map(([key, value]) => `${key}: ${typeof value === "string" ? value : JSON.stringify(value)}`)
    .join(", ");
}

const WHEN: Column<LoggedEntry> = { header: "When", cell: ({ at }) => <Time at={at} /> };

const COMPANY: Column<LoggedEntry> = { header: "Company", secondary: true, cell: ({ company }) => company };

const WHO: Column<LoggedEntry> = { header: "Who", secondary: true, cell: ({ actor }) => actor };

const WHAT: Column<LoggedEntry> = {
  header: "What",
  wide: true,
  cell: (entry) => (
    <>
      <code className="mr-1 font-medium">{entry.action}</code> {visible(entry.subject)}
      <p className="text-xs text-muted lg:hidden">
        By {entry.actor}
        {entry.company && ` in ${entry.company}`}
      </p>
      <p className="text-xs text-muted">{visible(shorten(detailsLine(entry), 400))}</p>
    </>
  ),
};

interface AuditLogProps {
  entries: Result<Page<LoggedEntry>>;
  path: string;
  query: Query;
  withCompany?: boolean;
}

/** The filter in an address, where `search` is another name for `q`. */
export function readAuditFilter({ q, search, cursor }: Query): { q?: string; cursor?: number } {
  return { q: q || search || undefined, cursor: numberIn(cursor) };
}

export function AuditLog({ entries, path, query, withCompany }: AuditLogProps): ReactNode {
  const { q } = readAuditFilter(query);
  if (!entries.ok) return <BadFilter refusal={entries} path={path} />;
  const search = (
    <FilterForm>
      <input
        type="search"
        name="q"
        key={q}
        defaultValue={q}
        aria-label="Search the audit log"
        placeholder="Who or what"
        className="control"
      />
    </FilterForm>
  );
  return (
    <Section flush title="Changes" description="Who did what, newest first." actions={search}>
      <Table
        label="Audit log"
        columns={withCompany ? [WHEN, COMPANY, WHO, WHAT] : [WHEN, WHO, WHAT]}
        rows={entries.value.items}
        rowKey={({ id }) => id}
        empty={
          <Empty Icon={ScrollText} title={q ? "No entry matches" : "No changes yet"}>
            {q ? "Search for part of an address, an action or a name." : "Each change will be listed here."}
          </Empty>
        }
      />
      <Pager path={path} query={{ q, cursor: query.cursor }} next={entries.value.next} />
    </Section>
  );
}
