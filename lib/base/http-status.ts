const TRANSIENT_STATUSES = new Set([408, 425, 429, 500, 502, 503, 504]);

export function isTransientStatus(status: number): boolean {
  return TRANSIENT_STATUSES.has(status);
}

/** HTTP dates are in GMT, though the oldest of their three forms does not say so. */
function parseHttpDate(text = ""): number {
  // Date.parse makes a date even of "-5".
  if (!/\d\d:\d\d/.test(text)) return Number.NaN;
  return Date.parse(/\d\d:\d\d:\d\d \d{4}$/.test(text) ? `${text} GMT` : text);
}

/** The wait that Retry-After asks for, or 0. A date is measured on the server's clock, since ours may differ. */
export function retryAfterMs(headers: Record<string, string | undefined>): number {
  const value = headers["retry-after"]?.trim() ?? "";
  if (/^\d+(?:\.\d+)?$/.test(value)) return Math.ceil(Number(value) * 1000);
  const now = parseHttpDate(headers.date) || Date.now();
  return Math.max(0, parseHttpDate(value) - now) || 0;
}
