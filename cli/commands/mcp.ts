import type { Command } from "commander";

const EXAMPLES = `
It sees every company, unless ROOTLINE_TOKEN holds an API token, whose company and role it then has.

Examples:
  rootline mcp
  rootline mcp --allow-writes`;

export function addMcpCommand(program: Command): void {
  program
    .command("mcp")
    .description("serve pipelines, records, runs and dead letters to an AI assistant, over stdio")
    .option("--allow-writes", "also offer to run pipelines and replay dead letters")
    .addHelpText("after", EXAMPLES)
    .action(async (flags: { allowWrites?: boolean }) => (await import("../mcp/serve.ts")).serveMcp(flags));
}
