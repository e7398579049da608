import { z } from "zod";
import { driverFields } from "../driver-fields.ts";
import type { Driver, Source, SourceContext } from "../source.ts";
import { restSettings } from "./schema.ts";

const schema = z.strictObject({
  kind: z.literal("rest"),
  rest: restSettings.describe("The HTTP API to read."),
  ...driverFields,
});

type RestConfig = z.output<typeof schema>;

async function* read({ rest }: RestConfig, context: SourceContext): Source {
  const { readRest } = await import("./read.ts");
  return yield* readRest(rest, context);
}

export const restDriver: Driver<RestConfig> = { schema, read, filePointers: () => ["/rest/ca_file"] };
