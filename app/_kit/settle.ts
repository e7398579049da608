import { unstable_rethrow } from "next/navigation";
import { type Result, refusal } from "./result.ts";

/** Awaits a server action in the browser. A lost connection becomes a refusal, so that what was typed stays. */
export async function settle<Value>(action: Promise<Result<Value>>): Promise<Result<Value>> {
  try {
    return await action;
  } catch (error) {
    unstable_rethrow(error);
    return refusal({ message: "The server did not answer. Check that Rootline is running, then try again." });
  }
}
