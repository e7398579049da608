"use client";

import NextLink, { useLinkStatus } from "next/link";
import type { ComponentProps, ReactNode } from "react";

/** A line across the top of the window, while the next page loads. */
export function LoadingBar(): ReactNode {
  return <span aria-hidden className="fixed top-0 left-0 z-50 h-0.5 animate-loading bg-accent" />;
}

function Pending(): ReactNode {
  return useLinkStatus().pending && <LoadingBar />;
}

/** It does not prefetch, since a table has hundreds of links and every page is live. */
export function Link({ children, className = "quiet-link", ...props }: ComponentProps<typeof NextLink>): ReactNode {
  return (
    <NextLink data-routed prefetch={false} className={className} {...props}>
      {children}
      <Pending />
    </NextLink>
  );
}
