import type { ReactNode } from "react";
import { Link } from "../_kit/link.tsx";

export function Brand(): ReactNode {
  return (
    <Link href="/" className="flex shrink-0 items-center gap-2 rounded-md text-base font-semibold tracking-tight">
      <span className="size-6 bg-[url(/icon.svg)]" />
      Rootline
    </Link>
  );
}
