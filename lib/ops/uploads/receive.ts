import { createHash } from "node:crypto";
import { RootlineError } from "../../base/errors.ts";
import { describeLimit, REQUEST_LIMITS } from "../../base/request-limits.ts";
import { writeChunks } from "../../store/uploads/chunks.ts";
import { beginUpload, deleteUpload, type Upload } from "../../store/uploads/uploads.ts";
import { actorName } from "../session.ts";
import type { CompanyScope } from "../verb.ts";

export type Received = Pick<Upload, "id" | "size" | "sha256">;

interface Arriving {
  filename: string;
  /** The size that the sender announced. */
  size?: number;
}

function assertFits(filename: string, size: number): void {
  if (size <= REQUEST_LIMITS.upload) return;
  const message = `${filename} is over the limit of ${describeLimit(REQUEST_LIMITS.upload)} for an upload. Compress it with gzip, or split it.`;
  throw new RootlineError("UPLOAD_TOO_LARGE", message, { kind: "too_large" });
}

function assertWhole({ filename, size: announced }: Arriving, size: number): void {
  if (announced !== undefined && announced !== size) {
    const message = `${filename} did not arrive whole: ${size} bytes came, not ${announced}. Upload it again.`;
    throw new RootlineError("UPLOAD_CUT_OFF", message, { kind: "invalid" });
  }
  if (size > 0) return;
  throw new RootlineError("UPLOAD_EMPTY", `${filename} is empty. Choose a file that holds records.`, {
    kind: "invalid",
  });
}

/** Streams a file into the store, and leaves nothing of one that fails. It holds no connection while it waits. */
async function receive(
  { sql, company, actor }: CompanyScope,
  file: Arriving,
  content: AsyncIterable<Uint8Array>,
): Promise<Received> {
  assertFits(file.filename, file.size ?? 0);
  const hash = createHash("sha256");
  let size = 0;
  async function* measured(): AsyncGenerator<Uint8Array> {
    for await (const piece of content) {
      size += piece.length;
      assertFits(file.filename, size);
      hash.update(piece);
      yield piece;
    }
    assertWhole(file, size);
  }
  const id = await beginUpload(sql, company.id, file.filename, actorName(actor));
  try {
    await writeChunks(sql, id, measured());
  } catch (error) {
    // If the store is gone, the clean-up takes it later.
    await deleteUpload(sql, id).catch(() => {});
    throw error;
  }
  return { id, size, sha256: hash.digest("hex") };
}

/** A verb's file. It is stored before the verb's transaction begins, since its sender may be slow. */
export class Incoming {
  private readonly content: AsyncIterable<Uint8Array>;
  private result: Received | undefined;

  constructor(content: AsyncIterable<Uint8Array>) {
    this.content = content;
  }

  async store(scope: CompanyScope, file: Arriving): Promise<void> {
    this.result = await receive(scope, file, this.content);
  }

  get stored(): Received {
    if (!this.result) throw new Error("A file must be stored before it is used.");
    return this.result;
  }
}
