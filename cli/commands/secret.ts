import type { Command } from "commander";
import { type JsonFlag, jsonOption } from "../flags.ts";

const actions = (): Promise<typeof import("../actions/secret.ts")> => import("../actions/secret.ts");

const EXAMPLES = `
The value is asked for, or read from standard input, so that it stays out of the shell's history.
An interface refers to it as \${secret:NAME}.

Examples:
  rootline secret set acme MES_PASSWORD
  rootline secret set acme ERP_KEY < key.txt`;

export function addSecretCommand(program: Command): void {
  const secret = program.command("secret").description("set, list and delete a company's secrets");
  secret
    .command("set")
    .description("set a secret; its value can never be read back")
    .argument("<company>")
    .argument("<name>")
    .addHelpText("after", EXAMPLES)
    .action(async (company: string, name: string) => (await actions()).set(company, name));
  secret
    .command("list")
    .description("list the names of the secrets")
    .argument("<company>")
    .addOption(jsonOption())
    .action(async (company: string, flags: JsonFlag) => (await actions()).list(company, flags));
  secret
    .command("delete")
    .description("delete a secret")
    .argument("<company>")
    .argument("<name>")
    .action(async (company: string, name: string) => (await actions()).remove(company, name));
}
