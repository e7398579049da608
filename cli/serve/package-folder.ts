import { join } from "node:path";

/** A clone runs its TypeScript, and an installed copy runs the JavaScript in dist/. */
export const RUNS_FROM_SOURCES = import.meta.filename.endsWith(".ts");

export const PACKAGE_FOLDER = join(import.meta.dirname, RUNS_FROM_SOURCES ? "../.." : "../../..");
