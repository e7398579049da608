/** Keys whose values belong to the user, and so are passed on as they are. */
const VERBATIM = new Set(["document", "checkpoint", "details"]);

/** A verb's result as programs get it, from `--json` or the API: snake_case keys, and times as ISO text. */
export function toWire(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(toWire);
  if (value instanceof Date) return value.toISOString();
  if (typeof value !== "object" || value === null) return value ?? null;
  return Object.fromEntries(
    Object.entries(value).map(([key, member]) => [
      key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
      VERBATIM.has(key) ? member : toWire(member),
    ]),
  );
}
