import type { ReactNode } from "react";
import { countRunners } from "../../lib/ops/health/runners.ts";
import { Notice } from "../_kit/notice.tsx";
import { load } from "../_server/load.ts";

export async function RunnerNotice(): Promise<ReactNode> {
  if ((await load(countRunners, {})).live > 0) return null;
  return (
    <Notice tone="bad" title="No runner is alive.">
      Schedules do not fire, and runs wait in the queue. Start one with <code>rootline runner</code>.
    </Notice>
  );
}
