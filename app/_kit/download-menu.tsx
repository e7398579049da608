import { ChevronDown, Download } from "lucide-react";
import type { ReactNode } from "react";
import { WRITE_FORMATS } from "../../lib/formats/write/formats.ts";
import { Menu } from "./menu.tsx";
import { type QueryValues, withQuery } from "./paths.ts";

interface DownloadMenuProps {
  path: string;
  query?: QueryValues;
  /** Links to other downloads, which come first. */
  children?: ReactNode;
}

/** Offers what a download route gives, in every format. */
export function DownloadMenu({ path, query, children }: DownloadMenuProps): ReactNode {
  return (
    <Menu
      align="right"
      triggerClassName="h-8 border border-edge bg-surface px-3 font-medium hover:bg-sunken"
      trigger={
        <>
          <Download /> Download <ChevronDown className="text-muted" />
        </>
      }
    >
      {children}
      {Object.keys(WRITE_FORMATS).map((format) => (
        <a key={format} href={withQuery(path, { ...query, format })}>
          {format.toUpperCase()}
        </a>
      ))}
    </Menu>
  );
}
