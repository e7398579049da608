// The dashboard's own process, so that a busy run never slows a page. dashboard.ts starts it.
import { once } from "node:events";
import { createServer } from "node:http";
import next from "next";
import { connect } from "../../db/connect.ts";
import { dashboardAddress } from "../../lib/base/settings.ts";
import { serveThroughGate } from "./gate/index.ts";
import { PACKAGE_FOLDER } from "./package-folder.ts";

const DRAIN_MS = 2000;

const { host, port } = dashboardAddress();
const server = createServer();

function stop(): void {
  server.close(() => process.exit());
  setTimeout(() => process.exit(), DRAIN_MS);
}

// The channel to the parent closes when the parent wants this to stop, and also when it is killed.
process.on("disconnect", stop);
if (!process.connected) stop();

const dev = process.env.NODE_ENV === "development";
const app = next({ dir: PACKAGE_FOLDER, dev, hostname: host, port, httpServer: server });
await app.prepare();
const handle = app.getRequestHandler();

const url = process.env.DATABASE_URL ?? "";
serveThroughGate(server, { sql: connect(url, { max: 3, query_timeout: 5 }), url }, handle);
await once(server.listen(port, host), "listening");
process.send?.("listening");
