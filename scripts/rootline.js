// For `npm start`: installs what is missing, then runs the command for as long as npm lives.
import { followParent } from "../bin/pinned-node.js";

followParent(process.ppid, "SIGTERM");
await import("./install.js");
await import("../bin/rootline.js");
