import { Argument, type Command } from "commander";
import { GRANT_KINDS } from "../../lib/base/reach.ts";
import type { Grant } from "../../lib/store/access/grants.ts";
import { type JsonFlag, jsonOption } from "../flags.ts";

const actions = (): Promise<typeof import("../actions/reach.ts")> => import("../actions/reach.ts");

const EXAMPLES = `
A company's admins can use only its own folder and what is granted here. What an administrator saves needs no grant.

Examples:
  rootline reach grant acme folder /srv/drop/acme
  rootline reach grant acme file /etc/ssl/plant-ca.pem
  rootline reach grant acme variable ACME_API_KEY`;

export function addReachCommand(program: Command): void {
  const reach = program
    .command("reach")
    .description("grant a company folders, files and environment variables")
    .addHelpText("after", EXAMPLES);
  const descriptions = {
    grant: "let the company read and write a folder, read a file, or use a variable",
    revoke: "take a grant back",
  };
  for (const verb of ["grant", "revoke"] as const) {
    reach
      .command(verb)
      .description(descriptions[verb])
      .argument("<company>")
      .addArgument(new Argument("<kind>", "what the name stands for").choices(GRANT_KINDS))
      .argument("<name>", "a path, or the variable's name")
      .action(async (company: string, kind: Grant["kind"], name: string) =>
        (await actions())[verb](company, kind, name),
      );
  }
  reach
    .command("list")
    .description("list the company's own folder and its grants")
    .argument("<company>")
    .addOption(jsonOption())
    .action(async (company: string, flags: JsonFlag) => (await actions()).list(company, flags));
}
