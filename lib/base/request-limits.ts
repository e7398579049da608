const MIB = 1024 * 1024;

/** The largest body of each kind of request, in bytes. The web server refuses a larger one before any route sees it. */
export const REQUEST_LIMITS = {
  upload: 1024 * MIB,
  push: 32 * MIB,
  /** A fix for a dead letter may be as large as a record, and grows when it is escaped. */
  other: 40 * MIB,
  signedOut: 64 * 1024,
} as const;

/** Such as "32 MiB". */
export function describeLimit(bytes: number): string {
  return bytes < MIB ? `${bytes / 1024} KiB` : `${bytes / MIB} MiB`;
}
