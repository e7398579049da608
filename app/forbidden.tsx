import type { ReactNode } from "react";
import { PageForbidden } from "./_shell/forbidden.tsx";
import { PlainFrame } from "./_shell/plain-frame.tsx";

export default function ForbiddenPage(): ReactNode {
  return (
    <PlainFrame>
      <PageForbidden />
    </PlainFrame>
  );
}
