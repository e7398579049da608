import type { Command } from "commander";
import { addAlertCommand } from "./alert.ts";
import { addBackupCommand, addRestoreCommand } from "./backup.ts";
import { addCheckCommand } from "./check.ts";
import { addCompanyCommand } from "./company.ts";
import { addConvertCommand } from "./convert.ts";
import { addExportCommand } from "./export.ts";
import { addInspectCommand } from "./inspect.ts";
import { addMcpCommand } from "./mcp.ts";
import { addMergeCommand } from "./merge.ts";
import { addPipelineCommand } from "./pipeline.ts";
import { addReachCommand } from "./reach.ts";
import { addRunCommand } from "./run.ts";
import { addSecretCommand } from "./secret.ts";
import { addSinkCommand } from "./sink.ts";
import { addRunnerCommand, addStartCommand, addWebCommand } from "./start.ts";
import { addTokenCommand } from "./token.ts";
import { addUserCommand } from "./user.ts";

/**
 * Adds a command to the program. Its module holds only flags and help, and imports the work when the command runs,
 * so that each command loads just what it needs.
 */
export type AddCommand = (program: Command) => void;

/** In the order that `--help` lists them. */
export const COMMANDS: AddCommand[] = [
  addStartCommand,
  addWebCommand,
  addRunnerCommand,
  addCompanyCommand,
  addPipelineCommand,
  addExportCommand,
  addSinkCommand,
  addSecretCommand,
  addAlertCommand,
  addUserCommand,
  addTokenCommand,
  addReachCommand,
  addMcpCommand,
  addRunCommand,
  addMergeCommand,
  addInspectCommand,
  addConvertCommand,
  addCheckCommand,
  addBackupCommand,
  addRestoreCommand,
];
