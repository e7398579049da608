import { dirname, resolve } from "node:path";
import { AtomicFile } from "../../base/atomic-file.ts";
import { fileError } from "../../base/errors.ts";

/** Where lines go. Disposing of it takes back what was not published, where that is possible. */
export interface Output extends AsyncDisposable {
  write(bytes: Uint8Array): Promise<void>;
  publish(): Promise<void>;
}

export const STANDARD_ERROR = "/dev/stderr";

export function isStandardOutput(path: string): boolean {
  return path === "-" || /^\/(?:dev\/stdout|(?:dev|proc\/self)\/fd\/1)$/.test(resolve(path));
}

function isStandardError(path: string): boolean {
  return /^\/(?:dev\/stderr|(?:dev|proc\/self)\/fd\/2)$/.test(resolve(path));
}

/** Whether the path names a device or an open descriptor, beside which no file belongs. */
export function isDevicePath(path: string): boolean {
  return path === "-" || /^\/(?:dev|dev\/fd|proc\/[^/]+\/fd)$/.test(dirname(resolve(path)));
}

function streamOutput(stream: NodeJS.WriteStream, path: string): Output {
  return {
    write: (data) =>
      new Promise((done, fail) =>
        stream.write(data, (error) => (error ? fail(fileError("write", path, error)) : done())),
      ),
    publish: async () => {},
    [Symbol.asyncDispose]: async () => {},
  };
}

/** The standard streams are never opened by name: that would replace a file that the shell appends them to. */
export async function openOutput(path: string): Promise<Output> {
  if (isStandardOutput(path)) return streamOutput(process.stdout, path);
  return isStandardError(path) ? streamOutput(process.stderr, path) : AtomicFile.create(path);
}
