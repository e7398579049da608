import { Lock } from "lucide-react";
import type { ReactNode } from "react";
import { ButtonLink } from "../_kit/button.tsx";
import { Card, Empty } from "../_kit/layout.tsx";

export function PageForbidden(): ReactNode {
  return (
    <Card>
      <h1 className="sr-only">Not allowed</h1>
      <Empty
        Icon={Lock}
        title="Your role does not allow this page"
        action={<ButtonLink href="/">All companies</ButtonLink>}
      >
        Ask one of the company's admins, or the installation's administrator.
      </Empty>
    </Card>
  );
}
