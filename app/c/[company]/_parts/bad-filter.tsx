import type { ReactNode } from "react";
import { ButtonLink } from "../../../_kit/button.tsx";
import { RefusalNotice } from "../../../_kit/notice.tsx";
import type { Refusal } from "../../../_kit/result.ts";

/** Stands in for a list and its actions, so that nothing acts on more than was meant. */
export function BadFilter({ refusal, path }: { refusal: Refusal; path: string }): ReactNode {
  const message = `This filter cannot be read. ${refusal.issues.length > 0 ? "" : refusal.message}`;
  return (
    <RefusalNotice refusal={{ ...refusal, message }} actions={<ButtonLink href={path}>Clear filter</ButtonLink>} />
  );
}
