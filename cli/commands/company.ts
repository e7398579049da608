import type { Command } from "commander";
import { type JsonFlag, jsonOption } from "../flags.ts";
import { addRetentionCommand } from "./retention.ts";

const actions = (): Promise<typeof import("../actions/company.ts")> => import("../actions/company.ts");
const profiles = (): Promise<typeof import("../actions/profile.ts")> => import("../actions/profile.ts");

export interface ProfileFlags extends JsonFlag {
  company?: string;
  root?: string;
}

function takesProfile(command: Command): Command {
  return command
    .argument(
      "[profile]",
      "an exported folder or bundle, or a ROOTSYS profile's file or name (default: ROOTSYS_CONFIG_FILE)",
    )
    .option("--company <company>", "the company to import into (default: the one that the profile is named for)")
    .option("--root <folder>", "where a ROOTSYS profile's relative paths start (default: the checkout that holds it)")
    .addOption(jsonOption());
}

export function addCompanyCommand(program: Command): void {
  const company = program.command("company").description("create, list, import, export and delete companies");
  company
    .command("create")
    .alias("add")
    .description("create a company")
    .argument("<company>", "its name in commands and addresses: lower-case letters, digits and hyphens")
    .option("--name <text>", "its name on pages")
    .addOption(jsonOption())
    .action(async (slug: string, flags: JsonFlag & { name?: string }) => (await actions()).create(slug, flags));
  company
    .command("list")
    .description("list the companies")
    .addOption(jsonOption())
    .action(async (flags: JsonFlag) => (await actions()).list(flags));
  takesProfile(company.command("import"))
    .description("create or update a company from a profile, all of it or nothing")
    .action(async (profile: string | undefined, flags: ProfileFlags) =>
      (await profiles()).importCompany(profile, flags),
    );
  takesProfile(company.command("validate"))
    .description("list every problem of a profile, or what importing it would change")
    .action(async (profile: string | undefined, flags: ProfileFlags) =>
      (await profiles()).validateCompany(profile, flags),
    );
  company
    .command("export")
    .description("write a company's set-up as a folder fit for git, with its secrets by reference")
    .argument("<company>")
    .argument("[folder]", "where to write it (default: a folder named for the company)")
    .addOption(jsonOption())
    .action(async (slug: string, folder: string | undefined, flags: JsonFlag) =>
      (await profiles()).exportCompany(slug, folder, flags),
    );
  addRetentionCommand(company);
  company
    .command("delete")
    .description("delete a company with all its pipelines, records and files")
    .argument("<company>")
    .requiredOption("--confirm <company>", "the company's name once more")
    .action(async (slug: string, flags: { confirm: string }) => (await actions()).remove(slug, flags));
}
