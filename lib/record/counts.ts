/** In every run, `read = new + changed + unchanged + filtered + rejected`. Deletions are not read, so stand apart. */
export interface Counts {
  read: number;
  new: number;
  changed: number;
  unchanged: number;
  filtered: number;
  rejected: number;
  deleted: number;
}

export const COUNT_NAMES = ["read", "new", "changed", "unchanged", "filtered", "rejected", "deleted"] as const;

export function zeroCounts(): Counts {
  return { read: 0, new: 0, changed: 0, unchanged: 0, filtered: 0, rejected: 0, deleted: 0 };
}

export function addCounts(left: Counts, right: Counts): Counts {
  const sum = zeroCounts();
  for (const name of COUNT_NAMES) sum[name] = left[name] + right[name];
  return sum;
}
