import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { openStoredSink } from "../../engine/deliver/open.ts";
import { sinkName } from "../../sinks/sink.ts";
import { companyVerb } from "../verb.ts";
import { requireSink } from "./list.ts";

const TIMEOUT_SECONDS = 20;

export const testSink = companyVerb({
  name: "sink.test",
  summary: "Check that a sink's receiver answers, without sending a record.",
  needs: "operator",
  input: z.strictObject({ sink: sinkName }),
  async run(scope, input): Promise<{ message: string }> {
    const sink = await requireSink(scope, input.sink);
    const signal = AbortSignal.timeout(TIMEOUT_SECONDS * 1000);
    try {
      await using outlet = await openStoredSink(scope.sql, { ...sink, company: scope.company.slug }, signal);
      return { message: await outlet.test(sink.routes.map(({ pipeline }) => pipeline)) };
    } catch (error) {
      if (!signal.aborted) throw error;
      const message = `${sink.destination} did not answer in ${TIMEOUT_SECONDS} s. Check the server and any firewall.`;
      throw new RootlineError("TIMED_OUT", message);
    }
  },
  audit: ({ sink }) => ({ subject: sink }),
});
