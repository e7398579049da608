// Builds the dashboard, unless its build was made from today's sources.
import "./install.js";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, readIfPresent, runStep } from "./tools.js";

const STAMP = ".next/SOURCES_HASH";
const SOURCES = /^(app|db|lib|public|package(-lock)?\.json|(next|postcss)\.config\.\w+|(proxy|instrumentation)\.ts)$/;

/**
 * @param {string} path
 * @returns {string[]}
 */
function filesUnder(path) {
  if (!statSync(join(ROOT, path)).isDirectory()) return [path];
  return readdirSync(join(ROOT, path)).flatMap((name) => filesUnder(join(path, name)));
}

const hash = createHash("sha256");
const sources = readdirSync(ROOT).filter((name) => SOURCES.test(name));
for (const path of sources.flatMap(filesUnder).sort()) hash.update(`${path}\0`).update(readFileSync(join(ROOT, path)));
const digest = hash.digest("hex");

if (readIfPresent(STAMP) !== digest) {
  runStep("Building the dashboard", "next", ["build"]);
  writeFileSync(join(ROOT, STAMP), digest);
}
