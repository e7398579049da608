import { z } from "zod";
import { sinkName } from "../../sinks/sink.ts";
import { deleteSinkRow } from "../../store/sinks/save.ts";
import { companyVerb } from "../verb.ts";
import { requireSink } from "./list.ts";

export const deleteSink = companyVerb({
  name: "sink.delete",
  summary: "Delete a sink. What it delivered stays with the receiver.",
  needs: "admin",
  input: z.strictObject({ sink: sinkName }),
  run: async (scope, { sink }) => deleteSinkRow(scope.sql, (await requireSink(scope, sink)).id),
  audit: ({ sink }) => ({ subject: sink }),
});
