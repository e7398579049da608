import { z } from "zod";
import { sinkName } from "../../sinks/sink.ts";
import { deleteSinkAlerts } from "../../store/alerts/outbox.ts";
import { deleteSinkRow } from "../../store/sinks/save.ts";
import { companyVerb } from "../verb.ts";
import { requireSink } from "./list.ts";

export const deleteSink = companyVerb({
  name: "sink.delete",
  summary: "Delete a sink. What it delivered stays with the receiver.",
  needs: "admin",
  input: z.strictObject({ sink: sinkName }),
  async run(scope, { sink }): Promise<void> {
    const { id, name } = await requireSink(scope, sink);
    await deleteSinkRow(scope.sql, id);
    await deleteSinkAlerts(scope.sql, scope.company.id, name);
  },
  audit: ({ sink }) => ({ subject: sink }),
});
