import { z } from "zod";
import { sinkName } from "../../sinks/sink.ts";
import { deleteSetAside, markForRetry, selectSetAside } from "../../store/sinks/set-aside.ts";
import { rowId } from "../inputs.ts";
import { loadPage, pageFields } from "../page.ts";
import { companyVerb, type Verb } from "../verb.ts";
import { requireSink } from "./list.ts";

export const listSetAside = companyVerb({
  name: "sink.list_set_aside",
  summary: "List the records that a sink refused, newest first.",
  needs: "viewer",
  input: z.strictObject({ sink: sinkName, ...pageFields }),
  async run(scope, { sink, ...page }) {
    const { id } = await requireSink(scope, sink);
    return loadPage(
      page,
      (before, limit) => selectSetAside(scope.sql, id, limit, before),
      (item) => item.id,
    );
  },
});

function selectionVerb(
  name: string,
  summary: string,
  change: typeof markForRetry,
): Verb<{ company: string; sink: string; ids?: number[] }, { count: number }> {
  return companyVerb({
    name,
    summary,
    needs: "operator",
    input: z.strictObject({
      sink: sinkName,
      ids: z.array(rowId).min(1).max(1000).optional().describe("The ids from the list. The default is all."),
    }),
    run: async (scope, { sink, ids }) => ({ count: await change(scope.sql, (await requireSink(scope, sink)).id, ids) }),
    audit: ({ sink }, details) => ({ subject: sink, details }),
  });
}

export const retrySetAside = selectionVerb("sink.retry", "Send set-aside records again.", markForRetry);
export const discardSetAside = selectionVerb("sink.discard", "Give up on set-aside records.", deleteSetAside);
