"use client";

import type { ReactNode } from "react";
import { type ErrorProps, PageFailed } from "./_shell/dead-ends.tsx";
import { PlainFrame } from "./_shell/plain-frame.tsx";

export default function ErrorPage(props: ErrorProps): ReactNode {
  return (
    <PlainFrame>
      <PageFailed {...props} />
    </PlainFrame>
  );
}
