import type { ReactNode } from "react";
import { Card } from "../_kit/layout.tsx";
import { PlainFrame } from "../_shell/plain-frame.tsx";
import { ThemeSwitch } from "../_shell/theme-switch.tsx";

/** The frame of a page for someone who is not signed in. */
export function EntryFrame({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <PlainFrame tools={<ThemeSwitch />}>
      <div className="mx-auto w-full max-w-sm md:mt-12">
        <Card>
          <div className="flex flex-col gap-4 p-6">
            <h1 className="text-xl font-semibold tracking-tight">{title}</h1>
            {children}
          </div>
        </Card>
      </div>
    </PlainFrame>
  );
}
