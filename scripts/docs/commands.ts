import type { Argument, Command, Option } from "commander";
import { createProgram } from "../../cli/program.ts";
import { page, plain, table } from "./markdown.ts";

const INTRODUCTION = `In a checkout, the command is \`node bin/rootline.js\`. Results go to standard output, and progress and warnings to standard error.
The exit status is 0 when it is done, 1 when it failed, and 2 for wrong usage. Every command takes \`--help\`.

Commands that use the store work whether or not \`rootline start\` is running, and act as the installation's administrator.
\`run\`, \`merge\`, \`inspect\` and \`convert\` need no database. [Operating](operating.md) lists the settings.`;

function sentence(text: string): string {
  return plain(text.charAt(0).toUpperCase() + text.slice(1)).replace(/[^.]$/, "$&.");
}

function leavesOf(command: Command): Command[] {
  return command.commands.length === 0 ? [command] : command.commands.flatMap(leavesOf);
}

function pathOf(command: Command): string {
  return command.parent ? `${pathOf(command.parent)} ${command.name()}` : command.name();
}

function describe(taken: Argument | Option): string {
  const { description, argChoices, defaultValue } = taken;
  const hasDefault = defaultValue !== undefined && String(defaultValue) !== "";
  return [
    sentence(description),
    "mandatory" in taken && taken.mandatory && "Required.",
    argChoices && `One of ${argChoices.join(", ")}.`,
    hasDefault && `Default: \`${defaultValue}\`.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function sectionOf(command: Command): string {
  const usage = `${pathOf(command)} ${command.usage().replace("[options]", "").trim()}`.trim();
  const rows = [
    ...command.registeredArguments
      .filter(({ description }) => description)
      .map((argument) => [`\`${argument.name()}\``, describe(argument)]),
    ...command.options.filter(({ hidden }) => !hidden).map((option) => [`\`${option.flags}\``, describe(option)]),
  ];
  return [
    `## \`${usage}\``,
    [sentence(command.description()), ...command.aliases().map((alias) => `Also named \`${alias}\`.`)].join(" "),
    ...(rows.length > 0 ? [table(["Takes", "Meaning"], rows)] : []),
  ].join("\n\n");
}

export function commandsPage(): string {
  return page("# The command line", INTRODUCTION, ...leavesOf(createProgram()).map(sectionOf));
}
