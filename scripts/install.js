// Installs the packages, unless each is already there in its locked version.
import { readIfPresent, runStep } from "./tools.js";

/** @type {Record<string, { version: string, optional?: boolean }>} */
const locked = JSON.parse(readIfPresent("package-lock.json") ?? "{}").packages ?? {};

const isStale = Object.entries(locked).some(([path, { version, optional }]) => {
  const manifest = readIfPresent(`${path}/package.json`);
  return manifest === undefined ? !optional : path !== "" && JSON.parse(manifest).version !== version;
});

// A global install from a git URL passes its own settings down to this one.
const HERE = ["--global=false", "--location=project", "--prefix=.", "--dry-run=false"];

if (isStale) {
  runStep("Installing packages", "npm", [
    "ci",
    ...HERE,
    "--include=dev",
    "--include=optional",
    "--loglevel=error",
    "--no-audit",
    "--no-fund",
  ]);
}
