// `npm run dev`: like `npm start`, but pages and the runner reload when a source file changes.
import { followParent, onPinnedNode } from "../bin/pinned-node.js";

followParent(process.ppid, "SIGTERM");
await import("./install.js");
await onPinnedNode(() => import("./dev-server.ts"));
