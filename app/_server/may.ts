import { may } from "../../lib/ops/access/authorise.ts";
import type { VerbSpec } from "../../lib/ops/verb.ts";
import { currentSession } from "./session.ts";

/** Whether the reader may call a verb, so that a page can leave out its button. The verb checks again. */
export async function mayCall(verb: { spec: VerbSpec }, company?: string): Promise<boolean> {
  return may((await currentSession()).actor, verb.spec.needs, company);
}
