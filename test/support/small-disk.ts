import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, mkdtempSync, rmSync, statfsSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/** A disk in memory until the test ends, or undefined where this user may not mount one. */
export function mountSmallDisk(megabytes) {
  const folder = mkdtempSync(join(tmpdir(), "rootline-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  if (spawnSync("mount", ["-t", "tmpfs", "-o", `size=${megabytes}m`, "tmpfs", folder]).status !== 0) return undefined;
  onTestFinished(() => void execFileSync("umount", ["--lazy", folder]));
  chmodSync(folder, 0o711);
  const ballast = join(folder, "ballast");
  return {
    folder,
    /** Takes all the room but for so many bytes. */
    fill(bytesLeft) {
      const { bavail, bsize } = statfsSync(folder);
      writeFileSync(ballast, Buffer.alloc(bavail * bsize - bytesLeft));
    },
    free: () => rmSync(ballast),
  };
}
