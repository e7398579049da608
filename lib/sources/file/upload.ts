import { RootlineError } from "../../base/errors.ts";
import { defaultScratchFolder, ScratchFile } from "../../base/scratch-file.ts";
import { SIGNATURE_BYTES, type Signature, signatureOf } from "../../formats/read/signature.ts";
import { readChunks } from "../../store/uploads/chunks.ts";
import { findUpload } from "../../store/uploads/uploads.ts";
import type { SourceContext } from "../source.ts";
import type { FileConfig } from "./driver.ts";
import { type StampedFile, stampOf } from "./stamp.ts";

export type OpenUpload = Omit<StampedFile, "changedAtMs"> & AsyncDisposable;

/** Formats that keep their index at the end. A workbook is a zip. */
const SEEKING: (Signature | undefined)[] = ["zip", "parquet", "arrow"];

async function mustSeek(chunks: AsyncIterable<Buffer>): Promise<boolean> {
  for await (const first of chunks) return SEEKING.includes(signatureOf(first.subarray(0, SIGNATURE_BYTES)));
  return false;
}

async function scratchCopy(
  chunks: AsyncIterable<Buffer>,
  signal: AbortSignal,
): Promise<{ path: string } & AsyncDisposable> {
  using onFailure = new DisposableStack();
  const file = onFailure.use(new ScratchFile(defaultScratchFolder()));
  for await (const chunk of chunks) {
    signal.throwIfAborted();
    file.append(chunk);
  }
  const kept = onFailure.move();
  return { path: file.path, [Symbol.asyncDispose]: async () => kept.dispose() };
}

/** The upload that the run was queued with, or else the last one of that name, as a file to read. */
export async function openUpload(
  name: string,
  config: FileConfig,
  { store, signal }: SourceContext,
): Promise<OpenUpload> {
  if (!store) {
    const message =
      "An upload lives in the store, so only a pipeline can read one. Name a file in driver.input instead.";
    throw new RootlineError("UPLOAD_NEEDS_PIPELINE", message, { kind: "invalid" });
  }
  const upload = await findUpload(store.sql, store.companyId, store.uploadId ?? name);
  if (!upload) {
    const message = `No file has been uploaded as ${name}. Drop one on the pipeline's page, or use \`rootline pipeline upload\`.`;
    throw new RootlineError("UPLOAD_MISSING", message);
  }
  const chunks = (): AsyncGenerator<Buffer> => readChunks(store.sql, upload);
  const file = { shown: upload.filename, size: upload.size, stamp: stampOf([upload.sha256], config), isUpload: true };
  if (await mustSeek(chunks())) return { ...file, isPlain: true, ...(await scratchCopy(chunks(), signal)) };
  return { ...file, path: upload.filename, isPlain: false, chunks, [Symbol.asyncDispose]: async () => {} };
}
