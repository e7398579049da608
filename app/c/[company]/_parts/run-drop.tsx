"use client";

import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { runPath } from "../../../_kit/paths.ts";
import { FileDrop } from "./file-drop.tsx";

/** Takes a new file for a pipeline, and follows its run. */
export function RunDrop(props: { company: string; pipeline: string; hint: ReactNode }): ReactNode {
  const router = useRouter();
  return (
    <FileDrop<{ run: number }>
      {...props}
      compact
      title="Drop a new file here to run it, or choose one"
      onDone={({ run }) => router.push(runPath(props.company, run))}
    />
  );
}
