import { mkdirSync, writeFileSync } from "node:fs";
import { startServer, useScratchHome } from "./server.ts";

/** One real Rootline serves all specs. ROOTLINE_TEST_URL, with its ROOTLINE_HOME, names one that runs already. */
export default async function setUp() {
  if (process.env.ROOTLINE_TEST_URL) return;
  const removeHome = useScratchHome();
  const server = await startServer("start");
  process.env.ROOTLINE_TEST_URL = server.url;
  return async () => {
    const { stdout, stderr } = await server.stop();
    mkdirSync("test-results", { recursive: true });
    writeFileSync("test-results/server.log", stdout + stderr);
    removeHome();
  };
}
