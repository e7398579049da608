// Builds what the package ships. npm calls this to pack, and to install from a git URL.
import { cpSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { ROOT, runStep } from "./tools.js";

/** Read at run time by code that finds them relative to itself. */
const DATA_FOLDERS = ["db/migrations", "examples"];

// npm also calls it after an install in a clone, which runs from its sources and builds the dashboard when it starts.
const { npm_command: command = "", INIT_CWD: calledFrom = "" } = process.env;
const isClone = command === "ci" || (command === "install" && !relative(ROOT, calledFrom).startsWith(".."));

if (!isClone) {
  await import("./build.js");
  rmSync(join(ROOT, "dist"), { recursive: true, force: true });
  runStep("Compiling the command", "tsc", ["--project", "tsconfig.build.json"]);
  for (const folder of DATA_FOLDERS) cpSync(join(ROOT, folder), join(ROOT, "dist", folder), { recursive: true });
}
