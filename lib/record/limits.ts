export const MAX_RECORD_BYTES = 16 * 1024 * 1024;
export const MAX_DEPTH = 128;
export const MAX_ID_BYTES = 1024;

/** How much of a record over the size limit its dead letter keeps. */
export const KEPT_PREFIX_BYTES = 64 * 1024;
