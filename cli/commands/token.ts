import { type Command, Option } from "commander";
import { ROLES } from "../../lib/base/roles.ts";
import type { CreateFlags } from "../actions/token.ts";
import { type JsonFlag, jsonOption, wholeNumber } from "../flags.ts";

const actions = (): Promise<typeof import("../actions/token.ts")> => import("../actions/token.ts");

const EXAMPLE = `
Example:
  TOKEN=$(rootline token create acme line-3 --role operator)
  curl -H "Authorization: Bearer $TOKEN" http://localhost:3000/api/v1/companies/acme/pipelines`;

export function addTokenCommand(program: Command): void {
  const token = program.command("token").description("create, list and revoke a company's API tokens");
  token
    .command("create")
    .alias("add")
    .description("create a token and print it; it is never shown again")
    .argument("<company>")
    .argument("<name>", "what it is for")
    .addOption(new Option("--role <role>", "what it may do").choices(ROLES).default("viewer"))
    .option("--days <number>", "how long it is valid (default: until it is revoked)", wholeNumber)
    .addOption(jsonOption())
    .addHelpText("after", EXAMPLE)
    .action(async (company: string, name: string, flags: CreateFlags) =>
      (await actions()).create(company, name, flags),
    );
  token
    .command("list")
    .description("list the tokens, without their values")
    .argument("<company>")
    .addOption(jsonOption())
    .action(async (company: string, flags: JsonFlag) => (await actions()).list(company, flags));
  token
    .command("revoke")
    .alias("delete")
    .description("revoke a token")
    .argument("<company>")
    .argument("<name>")
    .action(async (company: string, name: string) => (await actions()).revoke(company, name));
}
