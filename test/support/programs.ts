import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The path of a program that tests need. When it is absent they skip with a line that says so, but never in CI. */
export function findProgram(name, debianPackage) {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];
  const path = folders.map((folder) => join(folder, name)).find((candidate) => existsSync(candidate));
  if (path) return path;
  const advice = `${name} is not installed. On Debian: apt-get install ${debianPackage}`;
  if (process.env.ROOTLINE_TEST_NO_SKIP) throw new Error(advice);
  process.stderr.write(`Skipping some tests: ${advice}\n`);
  return undefined;
}
