"use client";

import { PlugZap } from "lucide-react";
import type { ReactNode } from "react";
import { ActionButton } from "../../../../_kit/button.tsx";
import type { Result } from "../../../../_kit/result.ts";
import { toast } from "../../../../_kit/toast.tsx";
import { testSinkAction } from "../actions.ts";

export function TestButton({ company, sink }: { company: string; sink: string }): ReactNode {
  async function test(): Promise<Result> {
    const result = await testSinkAction(company, sink);
    if (result.ok) toast(result.value);
    return result;
  }
  return (
    <ActionButton action={test}>
      <PlugZap /> Test
    </ActionButton>
  );
}
