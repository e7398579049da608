import { Argument, type Command } from "commander";
import { ROLES, type Role } from "../../lib/base/roles.ts";
import type { AddFlags } from "../actions/user.ts";
import { type JsonFlag, jsonOption } from "../flags.ts";

const actions = (): Promise<typeof import("../actions/user.ts")> => import("../actions/user.ts");

const EXAMPLES = `
A password is asked for, or read from standard input, so that it stays out of the shell's history.

Examples:
  rootline user add admin@example.com
  rootline user add operator@example.com < password.txt
  rootline user grant operator@example.com acme operator
  rootline user grant operator@example.com --administrator`;

interface Standing {
  administrator?: boolean;
}

function addRoleCommands(user: Command): void {
  user
    .command("grant")
    .description("give a user a role in a company, or make them an administrator")
    .argument("<email>")
    .argument("[company]")
    .addArgument(new Argument("[role]", "what they may do in that company").choices(ROLES))
    .option("--administrator", "let them manage the installation and every company")
    .action(
      async (email: string, company: string | undefined, role: Role | undefined, flags: Standing, command: Command) => {
        if (company && role && !flags.administrator) return (await actions()).grant(email, company, role);
        if (!company && flags.administrator) return (await actions()).makeAdministrator(email, true);
        command.error("error: give either a company and a role, or --administrator");
      },
    );
  user
    .command("revoke")
    .description("take away a user's role in a company, or their standing as administrator")
    .argument("<email>")
    .argument("[company]")
    .option("--administrator", "end their standing as administrator; their roles in companies stay")
    .action(async (email: string, company: string | undefined, flags: Standing, command: Command) => {
      if (company && !flags.administrator) return (await actions()).revoke(email, company);
      if (!company && flags.administrator) return (await actions()).makeAdministrator(email, false);
      command.error("error: give either a company or --administrator");
    });
}

export function addUserCommand(program: Command): void {
  const user = program
    .command("user")
    .description("manage who can sign in, and their roles")
    .addHelpText("after", EXAMPLES);
  user
    .command("add")
    .description("add a user; the first is an administrator, and from then on everyone must sign in")
    .argument("<email>")
    .option("--name <text>", "their name on pages")
    .option("--administrator", "let them manage the installation and every company")
    .option("--no-password", "they sign in through OIDC alone")
    .addOption(jsonOption())
    .addHelpText("after", EXAMPLES)
    .action(async (email: string, flags: AddFlags) => (await actions()).add(email, flags));
  user
    .command("list")
    .description("list the users, with their roles")
    .addOption(jsonOption())
    .action(async (flags: JsonFlag) => (await actions()).list(flags));
  user
    .command("delete")
    .description("delete a user")
    .argument("<email>")
    .action(async (email: string) => (await actions()).remove(email));
  user
    .command("password")
    .description("give a user a new password, and sign them out everywhere")
    .argument("<email>")
    .action(async (email: string) => (await actions()).password(email));
  addRoleCommands(user);
}
