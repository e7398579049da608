import { z } from "zod";
import { type Issue, RootlineError } from "../../base/errors.ts";
import { readFields } from "../../formats/read/options.ts";
import { driverFields } from "../driver-fields.ts";
import type { Driver, DriverConfig, Source, SourceContext } from "../source.ts";

const schema = z.strictObject({
  kind: z.literal("push"),
  encoding: readFields.encoding,
  items_pointer: readFields.items_pointer.describe(
    'Where the records are in each JSON body, such as /events. "" is the body itself.',
  ),
  ...driverFields,
});

export type PushConfig = z.output<typeof schema>;

export function nothingToRead(): RootlineError {
  const message =
    "A push pipeline has no source to read. Post its records to /api/v1/companies/COMPANY/pipelines/NAME/push.";
  return new RootlineError("PUSH_ONLY", message, { kind: "conflict" });
}

async function* read(_config: PushConfig, context: SourceContext): Source {
  if (context.pushed) yield* context.pushed(context);
  else if (context.mode !== "peek") throw nothingToRead();
  return { whole: false };
}

export const pushDriver: Driver<PushConfig> = { schema, read };

export function isPush(driver: DriverConfig): driver is PushConfig {
  return driver.kind === "push";
}

/** Both keys are about reading a source again, which a push never does. */
export function pushConflicts(document: Record<string, unknown>): Issue[] {
  return ["incremental", "detect_deletes"]
    .filter((key) => document[key])
    .map((key) => ({
      code: `PUSH_${key.toUpperCase()}_CONFLICT`,
      path: `/${key}`,
      message: "A push holds only what its sender chose to send, so this cannot apply. Remove it.",
    }));
}
