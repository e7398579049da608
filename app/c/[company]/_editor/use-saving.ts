import { useState, useTransition } from "react";
import type { Refusal } from "../../../_kit/result.ts";
import { settle } from "../../../_kit/settle.ts";
import { reviewAction, type Subject, saveAction } from "./actions.ts";
import { edited } from "./draft.ts";

export interface Saving {
  busy: boolean;
  /** It goes with the next edit. */
  refusal?: Refusal;
  /** The version moves on only if the button said so, and the text as it is now still needs that. */
  start(mayMoveVersion: boolean): void;
}

export function useSaving(subject: Subject, text: string, schedule: unknown): Saving {
  const [refused, setRefused] = useState<{ key: string; refusal: Refusal }>();
  const [busy, startTransition] = useTransition();
  const key = text + JSON.stringify(schedule);

  async function save(mayMoveVersion: boolean): Promise<void> {
    const review = mayMoveVersion
      ? await settle(reviewAction({ company: subject.company }, text, schedule))
      : undefined;
    const version = review?.ok && review.value.nextVersion;
    const result = await settle(saveAction(subject, version ? edited(text, "/version", version) : text, schedule));
    if (!result.ok) setRefused({ key, refusal: result });
  }

  return {
    busy,
    refusal: refused?.key === key ? refused.refusal : undefined,
    start: (mayMoveVersion) => startTransition(() => save(mayMoveVersion)),
  };
}
