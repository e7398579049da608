import { constants, existsSync } from "node:fs";
import { type FileHandle, mkdir, open, rename } from "node:fs/promises";
import { dirname, join, parse } from "node:path";
import { RootlineError } from "../base/errors.ts";
import { MESSAGE_START } from "./sink.ts";

const FLAGS = constants.O_RDWR | constants.O_CREAT | constants.O_APPEND | constants.O_NOFOLLOW;
const SCAN_BYTES = 64 * 1024;

interface Rotation {
  bytes: number;
  periodMs: number | undefined;
}

async function readAt(handle: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

/** Whether a message, or the start of one, stands there. A power cut can leave zeros in its place. */
async function isMessageAt(handle: FileHandle, position: number): Promise<boolean> {
  const start = (await readAt(handle, position, MESSAGE_START.length)).toString("latin1");
  return MESSAGE_START.startsWith(position === 0 ? start : start.replace(/\0+$/, ""));
}

async function endOfLastLine(handle: FileHandle, size: number): Promise<number> {
  for (let end = size; end > 0; end -= SCAN_BYTES) {
    const start = Math.max(0, end - SCAN_BYTES);
    const lineBreak = (await readAt(handle, start, end - start)).lastIndexOf("\n");
    if (lineBreak !== -1) return start + lineBreak + 1;
  }
  return 0;
}

/** A file of messages, one a line. It is cut or renamed only when it is plain that a sink wrote it. */
export class LineFile {
  private readonly path: string;
  private readonly rotation: Rotation;

  constructor(path: string, rotation: Rotation) {
    this.path = path;
    this.rotation = rotation;
  }

  /** Resolves once the lines are on the disk. */
  async append(lines: readonly Buffer[]): Promise<void> {
    await this.rotateIfOld();
    for (let rest = lines; rest.length > 0; ) {
      rest = rest.slice(await this.fill(rest));
      if (rest.length > 0) await this.rotate();
    }
  }

  async rotateIfOld(): Promise<void> {
    const { periodMs } = this.rotation;
    if (periodMs === undefined || !existsSync(this.path)) return;
    const isOld = await this.opened(async (handle) => {
      const { mtimeMs } = await handle.stat();
      return Math.floor(mtimeMs / periodMs) < Math.floor(Date.now() / periodMs) && (await this.mend(handle)) > 0;
    });
    if (isOld) await this.rotate();
  }

  check(): Promise<void> {
    return this.opened(async () => {});
  }

  /** Appends as many lines as fit, and gives their number. An empty file takes one of any size. */
  private fill(lines: readonly Buffer[]): Promise<number> {
    return this.opened(async (handle) => {
      const before = await this.mend(handle);
      let [size, count] = [before, 0];
      for (const { length } of lines) {
        if (size > 0 && size + length > this.rotation.bytes) break;
        size += length;
        count++;
      }
      await handle.appendFile(Buffer.concat(lines.slice(0, count)));
      await handle.datasync();
      if (before === 0) await this.syncFolder();
      return count;
    });
  }

  private async opened<Result>(use: (handle: FileHandle) => Promise<Result>): Promise<Result> {
    await mkdir(dirname(this.path), { recursive: true });
    await using handle = await open(this.path, FLAGS);
    if (!(await handle.stat()).isFile() || !(await isMessageAt(handle, 0))) throw this.notOurs();
    return await use(handle);
  }

  /** Cuts off a line that a crash tore, and gives the size. The cursor had not passed that line, so it comes again. */
  private async mend(handle: FileHandle): Promise<number> {
    const { size } = await handle.stat();
    const end = await endOfLastLine(handle, size);
    if (end === size) return size;
    if (!(await isMessageAt(handle, end))) throw this.notOurs();
    await handle.truncate(end);
    return end;
  }

  /** The names of full files sort in the order of their lines. */
  private async rotate(): Promise<void> {
    const { dir, name, ext } = parse(this.path);
    for (let time = Date.now(); ; time++) {
      const full = join(dir, `${name}.${new Date(time).toISOString().replace(/[-:.]/g, "")}${ext}`);
      if (!existsSync(full)) return rename(this.path, full);
    }
  }

  private async syncFolder(): Promise<void> {
    if (process.platform === "win32") return;
    await using folder = await open(dirname(this.path));
    await folder.sync();
  }

  private notOurs(): RootlineError {
    const message = `${this.path} holds something that no sink wrote, so it is left alone. Move it, or choose another path.`;
    return new RootlineError("SINK_FILE_FOREIGN", message);
  }
}
