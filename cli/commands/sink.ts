import type { Command } from "commander";
import { idsOption, type JsonFlag, jsonOption, wholeNumber } from "../flags.ts";

const actions = (): Promise<typeof import("../actions/sink.ts")> => import("../actions/sink.ts");

export interface RewindFlags extends JsonFlag {
  pipeline?: string;
  since?: string;
}

export interface SetAsideFlags extends JsonFlag {
  before?: number;
}

const EXAMPLE = `
The kinds are nats, postgres, file, webhook and stdout. A runner delivers: rootline start, or rootline runner.

Example of a file:
  { "name": "bus", "kind": "nats", "pipelines": ["lots"], "servers": ["nats://localhost:4222"], "jetstream": true }`;

export function addSinkCommand(program: Command): void {
  const sink = program.command("sink").description("deliver records to NATS, Postgres, a file or a webhook");
  sink
    .command("add")
    .description("add a sink, or change the one of that name")
    .argument("<company>")
    .argument("<file>", "the sink, in JSON or YAML")
    .addOption(jsonOption())
    .addHelpText("after", EXAMPLE)
    .action(async (company: string, file: string, flags: JsonFlag) => (await actions()).add(company, file, flags));
  sink
    .command("list")
    .description("list the sinks, with their lag and last error")
    .argument("<company>")
    .addOption(jsonOption())
    .action(async (company: string, flags: JsonFlag) => (await actions()).list(company, flags));

  function onSink(
    name: string,
    description: string,
    action: "test" | "pause" | "resume" | "rewind" | "setAside" | "retry" | "discard" | "remove",
  ): Command {
    return sink
      .command(name)
      .description(description)
      .argument("<company>")
      .argument("<sink>")
      .action(async (company: string, sink: string, flags: JsonFlag) =>
        (await actions())[action]({ company, sink }, flags),
      );
  }
  onSink("test", "check that the receiver answers", "test").addOption(jsonOption());
  onSink("pause", "stop delivering; the records wait", "pause");
  onSink("resume", "deliver again, or try a failing sink now", "resume");
  onSink("rewind", "send records again", "rewind")
    .option("--pipeline <name>", "only this pipeline's")
    .option("--since <time>", "only those stored since then: 2h, or 2026-03-01T08:00:00Z")
    .addOption(jsonOption());
  onSink("set-aside", "list the records that the receiver refused", "setAside")
    .option("--before <id>", "list those before this id, for the next page", wholeNumber)
    .addOption(jsonOption());
  onSink("retry", "send the set-aside records again", "retry")
    .addOption(idsOption("only these, by the ids that set-aside lists"))
    .addOption(jsonOption());
  onSink("discard", "give up on the set-aside records", "discard")
    .addOption(idsOption("only these, by the ids that set-aside lists"))
    .addOption(jsonOption());
  onSink("delete", "delete a sink; what it delivered stays", "remove");
}
