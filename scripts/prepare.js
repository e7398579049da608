// Builds what the package ships. npm calls this to pack, and to install from a git URL.
import { cpSync, existsSync, mkdirSync, realpathSync, rmSync, unlinkSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { ROOT, runStep } from "./tools.js";

/** Read at run time by code that finds them relative to itself. */
const DATA_FOLDERS = ["db/migrations", "examples"];

/**
 * To prepare a git URL, npm runs `npm install` in a temporary clone. In a global install that one is global too, and
 * puts a link to the clone where the package is about to be unpacked. This puts a folder back.
 *
 * It also wipes whatever dependencies are there already. That is why package.json bundles one small dependency: npm
 * unpacks a package with a bundle before it starts on the others.
 */
function undoGlobalLink() {
  const { npm_config_global_prefix: prefix = "" } = process.env;
  const installed = join(prefix, "lib/node_modules/rootline");
  const isTemporaryClone = basename(ROOT).startsWith("git-clone");
  if (!isTemporaryClone || !existsSync(installed) || realpathSync(installed) !== realpathSync(ROOT)) return;
  unlinkSync(installed);
  mkdirSync(installed);
}

// npm also calls it after an install in a clone, which runs from its sources and builds the dashboard when it starts.
const { npm_command: command = "", INIT_CWD: calledFrom = "" } = process.env;
const isClone = command === "ci" || (command === "install" && !relative(ROOT, calledFrom).startsWith(".."));

if (!isClone) {
  undoGlobalLink();
  await import("./build.js");
  rmSync(join(ROOT, "dist"), { recursive: true, force: true });
  runStep("Compiling the command", "tsc", ["--project", "tsconfig.build.json"]);
  for (const folder of DATA_FOLDERS) cpSync(join(ROOT, folder), join(ROOT, "dist", folder), { recursive: true });
}
