const REDRAW_MS = 100;

export interface Progress {
  update(counts: { read: number; rejected?: number }): void;
  clear(): void;
}

/** A line on stderr that redraws itself. It shows only on a terminal. */
export function showProgress(label: string): Progress {
  const started = performance.now();
  let drawnAt = started;
  return {
    update({ read, rejected }) {
      const now = performance.now();
      if (!process.stderr.isTTY || now - drawnAt < REDRAW_MS) return;
      drawnAt = now;
      const rate = Math.round((read * 1000) / (now - started)).toLocaleString("en");
      const rejects = rejected === undefined ? "" : `, ${rejected.toLocaleString("en")} rejected`;
      process.stderr.write(`\r\x1b[K${label}: ${read.toLocaleString("en")} read${rejects}, ${rate} a second`);
    },
    clear() {
      if (drawnAt !== started) process.stderr.write("\r\x1b[K");
    },
  };
}
