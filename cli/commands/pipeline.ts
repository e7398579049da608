import { type Command, Option } from "commander";
import { idsOption, type JsonFlag, jsonOption, wholeNumber } from "../flags.ts";

export interface AddFlags extends JsonFlag {
  approve?: boolean;
  name?: string;
  every?: string;
  cron?: string;
  timezone?: string;
  continuous?: true;
  jitter?: string;
  maxRuns?: number;
  onDemand?: boolean;
}

export interface ReplayFlags extends JsonFlag {
  id?: number[];
  code?: string;
  path?: string;
}

export interface CheckpointFlags {
  cursor?: string;
  set?: string;
  reset?: boolean;
}

export interface PreviewFlags extends JsonFlag {
  interface?: string;
  fromTop?: boolean;
  maxRows?: number;
}

export interface DriftFlags extends JsonFlag {
  accept?: boolean;
}

const actions = (): Promise<typeof import("../actions/pipeline.ts")> => import("../actions/pipeline.ts");
const runActions = (): Promise<typeof import("../actions/pipeline-run.ts")> => import("../actions/pipeline-run.ts");

const ADD_EXAMPLES = `
Relative paths in the interface start at the current folder. Without a schedule flag, a pipeline keeps its schedule.

Examples:
  rootline pipeline add acme lots.yaml --approve --every 5m
  rootline pipeline add acme lots.yaml --cron "0 6 * * 1-5" --timezone Europe/Berlin`;

function addAddCommand(pipeline: Command): void {
  const otherSchedules = ["every", "cron", "continuous", "timezone", "jitter", "maxRuns"];
  pipeline
    .command("add")
    .description("add a pipeline from an interface file, or update the one of that name")
    .argument("<company>")
    .argument("<file>", "the interface, in JSON or YAML")
    .option("--approve", "put the interface's name and version on the company's allowlist")
    .option("--name <name>", "the pipeline's name (default: the interface's name)")
    .addOption(jsonOption())
    .optionsGroup("Schedule:")
    .addOption(
      new Option("--every <duration>", "run now and then at this interval, such as 30s, 5m or 1d").conflicts("cron"),
    )
    .option("--cron <expression>", "run at these times")
    .option("--timezone <zone>", "the zone of --cron (default: UTC)")
    .addOption(new Option("--continuous", "keep reading a stream").conflicts(["every", "cron"]))
    .option("--jitter <duration>", "start each run up to this much later, at random")
    .option("--max-runs <count>", "end the schedule after this many runs", wholeNumber)
    .addOption(new Option("--on-demand", "remove the schedule").conflicts(otherSchedules))
    .addHelpText("after", ADD_EXAMPLES)
    .action(async (company: string, file: string, flags: AddFlags) => (await actions()).add(company, file, flags));
}

/** A subcommand that names one pipeline. */
function onPipeline(parent: Command, name: string, description: string): Command {
  return parent.command(name).description(description).argument("<company>").argument("<pipeline>");
}

function addSourceCommands(pipeline: Command): void {
  onPipeline(
    pipeline,
    "upload",
    "load a file and wait; it replaces the pipeline's upload, or stands in for its input once",
  )
    .argument("<file>")
    .addOption(jsonOption())
    .action(async (company: string, name: string, file: string, flags: JsonFlag) =>
      (await runActions()).upload(company, name, file, flags),
    );
  onPipeline(pipeline, "preview", "show on a sample what a run would do; it writes nothing")
    .option("--interface <file>", "try this interface in place of the pipeline's own")
    .option("--from-top", "ignore the checkpoint")
    .option("--max-rows <count>", "how many records to read, up to 10,000", wholeNumber)
    .addOption(jsonOption())
    .action(async (company: string, name: string, flags: PreviewFlags) =>
      (await import("../actions/pipeline-preview.ts")).preview(company, name, flags),
    );
  onPipeline(pipeline, "drift", "list the fields that were added, are gone or changed their type")
    .option("--accept", "accept them, so that they no longer warn")
    .addOption(jsonOption())
    .action(async (company: string, name: string, flags: DriftFlags) =>
      (await import("../actions/drift.ts")).showDrift(company, name, flags),
    );
}

export function addPipelineCommand(program: Command): void {
  const pipeline = program.command("pipeline").description("add, run and manage a company's pipelines and merges");
  addAddCommand(pipeline);
  onPipeline(pipeline, "run", "run a pipeline in this process and wait; the exit status is 1 if it fails")
    .addOption(jsonOption())
    .action(async (company: string, name: string, flags: JsonFlag) => (await runActions()).run(company, name, flags));
  pipeline
    .command("list")
    .description("list a company's pipelines")
    .argument("<company>")
    .addOption(jsonOption())
    .action(async (company: string, flags: JsonFlag) => (await actions()).list(company, flags));
  addSourceCommands(pipeline);
  onPipeline(pipeline, "replay", "take open dead letters through the current contract, in this process")
    .addOption(idsOption("only these dead letters"))
    .option("--code <code>", "only those rejected for this reason, such as MISSING_REQUIRED_PATH")
    .option("--path <pointer>", "only those rejected at this place, such as /lot_id")
    .addOption(jsonOption())
    .action(async (company: string, name: string, flags: ReplayFlags) =>
      (await runActions()).replay(company, name, flags),
    );
  onPipeline(pipeline, "checkpoint", "show where the next run starts, as JSON, or change that")
    .addOption(new Option("--cursor <value>", "set the incremental cursor").conflicts(["set", "reset"]))
    .addOption(new Option("--set <json>", "set the whole checkpoint").conflicts("reset"))
    .option("--reset", "read from the top next time; a merge rebuilds")
    .option("--json", "accepted for scripts; the result is always JSON")
    .action(async (company: string, name: string, flags: CheckpointFlags) =>
      (await import("../actions/checkpoint.ts")).showOrSet(company, name, flags),
    );
  onPipeline(pipeline, "cancel", "cancel the run that is going on; what it has committed stays").action(
    async (company: string, name: string) => (await actions()).cancel(company, name),
  );
  onPipeline(pipeline, "pause", "stop a pipeline from running by itself").action(
    async (company: string, name: string) => (await actions()).pause(company, name),
  );
  onPipeline(pipeline, "resume", "let a paused pipeline run by itself again").action(
    async (company: string, name: string) => (await actions()).resume(company, name),
  );
  onPipeline(pipeline, "delete", "delete a pipeline with its records, runs and dead letters")
    .requiredOption("--confirm <pipeline>", "the pipeline's name once more")
    .action(async (company: string, name: string, flags: { confirm: string }) =>
      (await actions()).remove(company, name, flags),
    );
}
