import type { ReactNode } from "react";
import { ThemeSwitch } from "./theme-switch.tsx";

/** What belongs to the reader and not to a company. It stands in the frame of every page. */
export function UserTools(): ReactNode {
  return (
    <div className="flex items-center gap-1">
      <ThemeSwitch />
    </div>
  );
}
