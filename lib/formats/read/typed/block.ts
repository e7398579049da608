/** The most that one block of an Avro or Arrow file may hold, packed or not, since it is decoded in memory. */
export const MAX_BLOCK_BYTES = 512 * 1024 * 1024;

export function checkBlockSize(size: number): number {
  if (size >= 0 && size <= MAX_BLOCK_BYTES) return size;
  throw new Error(`a block's size is negative or over the limit of ${MAX_BLOCK_BYTES / 2 ** 20} MiB`);
}
