import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { GENERATED_PAGES } from "./pages.ts";

for (const [name, make] of Object.entries(GENERATED_PAGES))
  writeFileSync(join(import.meta.dirname, "../../docs", name), make());
