// Stops every embedded Postgres under a folder and removes it, once the process that started this one has ended.
// Postgres runs in a session of its own, so it would outlive a test run that is interrupted or killed.
import { globSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { stop } from "../../db/embedded/postmaster.ts";

const folder = process.argv[2];

await text(process.stdin);
const servers = globSync("**/data/postmaster.pid", { cwd: folder }).map((path) => join(folder, dirname(dirname(path))));
await Promise.allSettled(servers.map(stop));
rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
