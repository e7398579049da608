import { createHash } from "node:crypto";

/** Draws that depend only on the seed and the name, so that one user's draws do not shift another's. */
export function seeded(seed, name) {
  let drawn = 0;
  const below = (limit) => createHash("sha256").update(`${seed} ${name} ${drawn++}`).digest().readUInt32BE() % limit;
  return { below, pick: (values) => values[below(values.length)], between: (low, high) => low + below(high - low + 1) };
}
