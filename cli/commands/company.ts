import type { Command } from "commander";
import { type JsonFlag, jsonOption } from "../flags.ts";

const actions = (): Promise<typeof import("../actions/company.ts")> => import("../actions/company.ts");

export function addCompanyCommand(program: Command): void {
  const company = program.command("company").description("create, list and delete companies");
  company
    .command("create")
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
  company
    .command("delete")
    .description("delete a company with all its pipelines, records and files")
    .argument("<company>")
    .requiredOption("--confirm <company>", "the company's name once more")
    .action(async (slug: string, flags: { confirm: string }) => (await actions()).remove(slug, flags));
}
