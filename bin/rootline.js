#!/usr/bin/env node
import { existsSync } from "node:fs";
import module from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onPinnedNode } from "./pinned-node.js";

/** @param {string} path */
const inPackage = (path) => new URL(`../${path}`, import.meta.url);

async function runSources() {
  if (!existsSync(inPackage("node_modules"))) {
    process.stderr.write("Error: Rootline's packages are not installed. Run `npm ci` in its folder.\n");
    process.exit(1);
  }
  module.enableCompileCache(fileURLToPath(inPackage("node_modules/.cache/rootline")));
  await import(inPackage("cli/main.ts").href);
}

/** Node strips no types under node_modules, so an installed copy holds JavaScript. It writes only to the home. */
async function runBuild() {
  const { homeFolder } = await import(inPackage("dist/lib/base/settings.js").href);
  if (existsSync(homeFolder())) module.enableCompileCache(join(homeFolder(), "cache"));
  await import(inPackage("dist/cli/main.js").href);
}

await onPinnedNode(existsSync(inPackage("cli/main.ts")) ? runSources : runBuild);
