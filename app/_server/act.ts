import { refresh } from "next/cache";
import { RootlineError } from "../../lib/base/errors.ts";
import type { Verb } from "../../lib/ops/verb.ts";
import { type Result, refusal } from "../_kit/result.ts";
import { currentSession } from "./session.ts";

export type InputOf<Called extends (session: never, input: never) => unknown> = Parameters<Called>[1];

/**
 * Calls a verb for a server action, and redraws the page if it changed something.
 * Only what `reply` returns reaches the browser, since a verb's result may hold more than a page should show.
 */
export async function act<Input, Value, Reply = undefined>(
  verb: Verb<Input, Value>,
  input: NoInfer<Input>,
  reply?: (value: Value) => Reply | Promise<Reply>,
): Promise<Result<Reply>> {
  const session = await currentSession();
  try {
    const value = await verb(session, input);
    if (verb.spec.changes) refresh();
    return { ok: true, value: (await reply?.(value)) as Reply };
  } catch (error) {
    if (error instanceof RootlineError) return refusal(error);
    throw error;
  }
}

/** A form's field as text. */
export function formText(form: FormData, name: string): string {
  const value = form.get(name);
  return typeof value === "string" ? value : "";
}
