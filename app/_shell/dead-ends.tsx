"use client";

import { CircleX, SearchX } from "lucide-react";
import type { ReactNode } from "react";
import { Button, ButtonLink } from "../_kit/button.tsx";
import { Card, Empty, PageHeader } from "../_kit/layout.tsx";

export interface ErrorProps {
  error: { digest?: string };
  retry(): void;
}

export function PageFailed({ error, retry }: ErrorProps): ReactNode {
  return (
    <>
      <PageHeader title="Something went wrong" />
      <Card>
        <Empty Icon={CircleX} title="This page could not be loaded" action={<Button onClick={retry}>Try again</Button>}>
          Check that Rootline and its database are running. The server's log has the cause
          {error.digest ? `, under the digest ${error.digest}.` : "."}
        </Empty>
      </Card>
    </>
  );
}

export function PageNotFound(): ReactNode {
  return (
    <>
      <PageHeader title="Not found" />
      <Card>
        <Empty
          Icon={SearchX}
          title="There is nothing at this address"
          action={<ButtonLink href="/">All companies</ButtonLink>}
        >
          It may have been deleted. Check the address, or start again from the list of companies.
        </Empty>
      </Card>
    </>
  );
}
