import { z } from "zod";
import { sinkName } from "../../sinks/sink.ts";
import { setSinkPaused } from "../../store/sinks/save.ts";
import { companyVerb, type Verb } from "../verb.ts";
import { requireSink, type Sink } from "./list.ts";

function pauseVerb(name: string, summary: string, paused: boolean): Verb<{ company: string; sink: string }, Sink> {
  return companyVerb({
    name,
    summary,
    needs: "operator",
    input: z.strictObject({ sink: sinkName }),
    async run(scope, { sink }) {
      await setSinkPaused(scope.sql, (await requireSink(scope, sink)).id, paused);
      return requireSink(scope, sink);
    },
    audit: ({ sink }) => ({ subject: sink }),
  });
}

export const pauseSink = pauseVerb("sink.pause", "Stop delivering to a sink. Its records wait.", true);
export const resumeSink = pauseVerb("sink.resume", "Deliver to a paused sink again, or try a failing one now.", false);
