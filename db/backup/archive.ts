// A backup is a tar archive compressed with zstd. Later versions must go on reading this layout:
//   manifest.json         what was saved, and at which migration level
//   tables/TABLE/NUMBER   consecutive pieces of the table in COPY's text format
//   companies/...         the companies' folders
//   end.json              each table's row count; without it the archive was cut short
import { pipeline } from "node:stream/promises";
import { constants, createZstdCompress, createZstdDecompress } from "node:zlib";
import tar from "tar-stream";
import { z } from "zod";
import { RootlineError } from "../../lib/base/errors.ts";

export const FORMAT = 1;
export const MANIFEST_ENTRY = "manifest.json";
export const END_ENTRY = "end.json";
export const TABLES = "tables";
export const COMPANIES = "companies";

export const manifestSchema = z.object({
  format: z.literal(FORMAT),
  created_at: z.string(),
  migration_level: z.int().positive(),
  /** Where the companies' folders were, since pipelines name their files by absolute paths. */
  home: z.string(),
  secret_key_fingerprint: z.string().optional(),
  secret_key: z.string().optional(),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
  sequences: z.array(z.object({ name: z.string(), last_value: z.string() })),
});
export type Manifest = z.infer<typeof manifestSchema>;

export const endSchema = z.object({ rows: z.record(z.string(), z.number()) });

export interface Entry {
  header: Partial<tar.Header> & { name: string };
  body: AsyncIterable<Uint8Array> | Uint8Array[];
}

export function bytesEntry(name: string, bytes: Uint8Array): Entry {
  return { header: { name, size: bytes.length, mode: 0o600 }, body: [bytes] };
}

export function damaged(detail: string, cause?: unknown): RootlineError {
  return new RootlineError("BACKUP_DAMAGED", `This is not a whole Rootline backup: ${detail}. Nothing was restored.`, {
    kind: "invalid",
    cause,
  });
}

export async function writeArchive(
  entries: AsyncIterable<Entry>,
  write: (bytes: Uint8Array) => Promise<void>,
): Promise<void> {
  const pack = tar.pack();
  async function fill(): Promise<void> {
    for await (const { header, body } of entries) await pipeline(body, pack.entry(header));
    pack.finalize();
  }
  const compress = createZstdCompress({ chunkSize: 256 * 1024, params: { [constants.ZSTD_c_checksumFlag]: 1 } });
  const draining = pipeline(pack, compress, async (chunks: AsyncIterable<Uint8Array>) => {
    for await (const chunk of chunks) await write(chunk);
  });
  // Both sides end before this returns, so that neither outlives the caller's transaction or file.
  const errors: unknown[] = [];
  function abandon(error: unknown): void {
    errors.push(error);
    pack.destroy();
  }
  await Promise.all([draining.catch(abandon), fill().catch(abandon)]);
  if (errors.length > 0) throw errors[0];
}

async function* guarded<Item>(items: AsyncIterable<Item>, failure: () => unknown): AsyncGenerator<Item> {
  try {
    yield* items;
  } catch (error) {
    const cause = failure() ?? error;
    throw cause instanceof RootlineError ? cause : damaged("it is cut short, altered or of another kind", cause);
  }
}

/** Each entry's body must be read before the next entry. The checksum is known to hold only after the last. */
export async function* readArchive(input: AsyncIterable<Uint8Array>): AsyncGenerator<Entry> {
  const extract = tar.extract();
  let failure: unknown;
  pipeline(input, createZstdDecompress({ chunkSize: 256 * 1024 }), extract).catch((error: unknown) => {
    failure = error;
  });
  for await (const entry of guarded(extract, () => failure)) {
    yield { header: entry.header, body: guarded(entry as AsyncIterable<Uint8Array>, () => failure) };
  }
}
