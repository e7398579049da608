import type { Metadata } from "next";
import { cookies } from "next/headers";
import type { ReactNode } from "react";
import { Toaster } from "./_kit/toast.tsx";
import { THEME_COOKIE } from "./_shell/theme.ts";
import "./globals.css";

export const metadata: Metadata = { title: { template: "%s · Rootline", default: "Rootline" } };

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  return (
    <html lang="en" data-theme={(await cookies()).get(THEME_COOKIE)?.value}>
      <body>
        <a href="#content" className="fixed top-2 left-2 z-50 rounded-md bg-surface px-3 py-2 not-focus:sr-only">
          Skip to content
        </a>
        {children}
        <Toaster />
      </body>
    </html>
  );
}
