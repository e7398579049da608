import { forbidden, notFound, redirect } from "next/navigation";
import { RootlineError } from "../../lib/base/errors.ts";
import type { Verb } from "../../lib/ops/verb.ts";
import { type Result, refusal } from "../_kit/result.ts";
import { currentSession } from "./session.ts";

/** Calls a verb for a page whose input holds the user's filters: one that cannot be read comes back as a refusal. */
export async function tryLoad<Input, Value>(verb: Verb<Input, Value>, input: NoInfer<Input>): Promise<Result<Value>> {
  const session = await currentSession();
  try {
    return { ok: true, value: await verb(session, input) };
  } catch (error) {
    if (!(error instanceof RootlineError)) throw error;
    if (error.kind === "unauthenticated") redirect("/sign-in");
    if (error.kind === "forbidden") forbidden();
    if (error.kind === "invalid" || error.kind === "not_found") return refusal(error);
    throw error;
  }
}

/** Calls a verb for a page. An address that names nothing, or that cannot, is a 404. */
export async function load<Input, Value>(verb: Verb<Input, Value>, input: NoInfer<Input>): Promise<Value> {
  const result = await tryLoad(verb, input);
  return result.ok ? result.value : notFound();
}
