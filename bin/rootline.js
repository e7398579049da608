#!/usr/bin/env node
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";

if (Number.parseInt(process.versions.node, 10) >= 24) {
  await import("../cli/main.ts");
} else {
  const node = createRequire(import.meta.url).resolve(`node-${process.platform}-${process.arch}/bin/node`);
  process.exitCode = spawnSync(node, process.argv.slice(1), { stdio: "inherit" }).status ?? 1;
}
