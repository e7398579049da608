import type { ReactNode } from "react";
import { Brand } from "./brand.tsx";

/** The frame of a page that belongs to no company. */
export function PlainFrame({ tools, children }: { tools?: ReactNode; children: ReactNode }): ReactNode {
  return (
    <>
      <header className="border-b bg-surface">
        <div className="mx-auto flex h-13 max-w-5xl items-center justify-between px-4">
          <Brand />
          {tools}
        </div>
      </header>
      <main id="content" className="mx-auto flex max-w-5xl flex-col gap-5 px-4 py-8">
        {children}
      </main>
    </>
  );
}
