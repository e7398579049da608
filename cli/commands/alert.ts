import type { Command } from "commander";
import { type JsonFlag, jsonOption } from "../flags.ts";

const actions = (): Promise<typeof import("../actions/alert.ts")> => import("../actions/alert.ts");

const EXAMPLES = `
The URL is a secret, so it is asked for, or read from standard input. A Slack incoming webhook works as it is.

Examples:
  rootline alert set acme
  rootline alert set acme < webhook-url.txt`;

export function addAlertCommand(program: Command): void {
  const alert = program.command("alert").description("post to a webhook when a pipeline or a sink fails or recovers");
  alert
    .command("set")
    .description("set the company's webhook")
    .argument("<company>")
    .addHelpText("after", EXAMPLES)
    .action(async (company: string) => (await actions()).set(company));
  alert
    .command("test")
    .description("post a test message")
    .argument("<company>")
    .action(async (company: string) => (await actions()).test(company));
  alert
    .command("list")
    .description("show where alerts go, and the latest ones")
    .argument("<company>")
    .addOption(jsonOption())
    .action(async (company: string, flags: JsonFlag) => (await actions()).list(company, flags));
  alert
    .command("delete")
    .description("delete the webhook")
    .argument("<company>")
    .action(async (company: string) => (await actions()).remove(company));
}
