import { fstatSync, readdirSync, statSync } from "node:fs";

/** How many descriptors this process holds on a file. */
export function timesOpen(path) {
  const { dev, ino } = statSync(path);
  return readdirSync("/dev/fd").filter((descriptor) => {
    try {
      const open = fstatSync(Number(descriptor));
      return open.dev === dev && open.ino === ino;
    } catch {
      // The listing includes its own descriptor, which is closed by now.
      return false;
    }
  }).length;
}
