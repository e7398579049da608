import { ChevronRight, ChevronsLeft } from "lucide-react";
import type { Key, ReactNode } from "react";
import { ButtonLink } from "./button.tsx";
import { classes } from "./format.ts";
import { type QueryValues, withQuery } from "./paths.ts";
import { ScrollBox } from "./scroll-box.tsx";

export interface Column<Row> {
  /** Unique in its table. */
  header: string;
  /** Shown in place of the header's text. Null leaves that to screen readers. */
  heading?: ReactNode;
  cell(row: Row): ReactNode;
  align?: "right";
  /** Left out on a narrow screen. */
  secondary?: boolean;
  /** Takes the spare width, and wraps. Other cells stay on one line. */
  wide?: boolean;
}

interface TableProps<Row> {
  label: string;
  columns: Column<Row>[];
  rows: readonly Row[];
  rowKey(row: Row): Key;
  empty?: ReactNode;
}

function cellClasses<Row>({ align, secondary, wide }: Column<Row>): string {
  return classes(
    "px-2 py-2 first:pl-4 last:pr-4 md:px-3",
    align === "right" ? "text-right" : "text-left",
    secondary && "max-lg:hidden",
    wide ? "w-full min-w-36 wrap-anywhere" : "whitespace-nowrap",
  );
}

/** It scrolls sideways when it must, by keyboard too. Put it in a `Card` or a flush `Section`. */
export function Table<Row>({ label, columns, rows, rowKey, empty }: TableProps<Row>): ReactNode {
  if (rows.length === 0 && empty) return empty;
  return (
    <ScrollBox>
      <table aria-label={label} className="w-full">
        <thead className="text-xs text-muted">
          <tr>
            {columns.map((column) => (
              <th key={column.header} scope="col" className={classes(cellClasses(column), "font-medium")}>
                {column.heading === null ? (
                  <span className="sr-only">{column.header}</span>
                ) : (
                  (column.heading ?? column.header)
                )}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={rowKey(row)} className="border-t hover:bg-sunken/60">
              {columns.map((column) => (
                <td key={column.header} className={cellClasses(column)}>
                  {column.cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </ScrollBox>
  );
}

/** Pages by key: `next` becomes the query's `cursor`. */
export function Pager({ path, query, next }: { path: string; query: QueryValues; next: number | null }): ReactNode {
  if (next === null && !query.cursor) return null;
  return (
    <nav aria-label="Pages" className="flex justify-end gap-2 border-t px-4 py-2">
      {query.cursor && (
        <ButtonLink small href={withQuery(path, { ...query, cursor: undefined })}>
          <ChevronsLeft /> First page
        </ButtonLink>
      )}
      {next !== null && (
        <ButtonLink small href={withQuery(path, { ...query, cursor: next })}>
          Next page <ChevronRight />
        </ButtonLink>
      )}
    </nav>
  );
}
