import type { ReactNode } from "react";
import type { VerbSpec } from "../../lib/ops/verb.ts";
import { mayCall } from "./may.ts";

interface AllowedProps {
  verb: { spec: VerbSpec };
  company: string;
  children: ReactNode;
}

/** Shows its children only to a reader who may call the verb. */
export async function Allowed({ verb, company, children }: AllowedProps): Promise<ReactNode> {
  return (await mayCall(verb, company)) ? children : null;
}
