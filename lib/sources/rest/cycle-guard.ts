import { hash } from "node:crypto";

const REMEMBERED_PLACES = 10_000;

/** How far a pass over the pages has come, in as many runs as it took. */
export interface Trail {
  pages: number;
  /** The digest of one earlier place, which moves on each time that `pages` doubles. */
  landmark: string;
}

export function digest(content: string | Buffer): string {
  return hash("sha256", content, "base64url").slice(0, 16);
}

/**
 * Tells whether paging has come back to a place, in bounded memory. A cycle among the latest places is seen at once.
 * A longer one, or one that spans runs, comes round to the landmark (Brent's method).
 */
export class CycleGuard {
  trail: Trail;
  private readonly recent = new Set<string>();

  constructor(trail: Trail = { pages: 0, landmark: "" }) {
    this.trail = trail;
  }

  visit(place: string): void {
    const key = digest(place);
    const pages = this.trail.pages + 1;
    this.trail = { pages, landmark: Number.isInteger(Math.log2(pages)) ? key : this.trail.landmark };
    this.recent.add(key);
    if (this.recent.size > REMEMBERED_PLACES) this.recent.delete(this.recent.values().next().value ?? "");
  }

  hasSeen(place: string): boolean {
    const key = digest(place);
    return key === this.trail.landmark || this.recent.has(key);
  }
}
