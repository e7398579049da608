import type { ReactNode } from "react";
import { PageNotFound } from "./_shell/dead-ends.tsx";
import { PlainFrame } from "./_shell/plain-frame.tsx";

export default function NotFoundPage(): ReactNode {
  return (
    <PlainFrame>
      <PageNotFound />
    </PlainFrame>
  );
}
