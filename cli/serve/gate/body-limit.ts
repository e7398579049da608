import type { IncomingMessage } from "node:http";
import { describeLimit, REQUEST_LIMITS } from "../../../lib/base/request-limits.ts";
import type { Refusal } from "./refuse.ts";

const UPLOADS = /^\/(c\/[^/]+\/upload|api\/v1\/companies\/[^/]+\/(uploads|pipelines\/[^/]+\/upload))$/;

export function limitFor(path: string): number {
  if (UPLOADS.test(path)) return REQUEST_LIMITS.upload;
  return /^\/api\/v1\/companies\/[^/]+\/pipelines\/[^/]+\/push$/.test(path)
    ? REQUEST_LIMITS.push
    : REQUEST_LIMITS.other;
}

/**
 * Counts a body as it arrives, without reading it, so that a chunked one is held to the limit too.
 * It must be made in the turn in which the request came.
 */
export class BodyLimit {
  private readonly declared: number;
  private readonly onExcess: (refusal: Refusal) => void;
  private limit = Number.POSITIVE_INFINITY;
  private received = 0;

  constructor(request: IncomingMessage, onExcess: (refusal: Refusal) => void) {
    this.declared = Number(request.headers["content-length"] ?? 0);
    this.onExcess = onExcess;
    const push = request.push.bind(request);
    request.push = (chunk: Buffer | null): boolean => {
      this.received += chunk?.length ?? 0;
      return this.holdTo(this.limit) ? push(chunk) : true;
    };
  }

  /** False, after `onExcess`, if the body is known to be larger. */
  holdTo(limit: number): boolean {
    this.limit = limit;
    if (Math.max(this.declared, this.received) <= limit) return true;
    const message = `The request is over the limit of ${describeLimit(limit)}. Send it in smaller parts.`;
    this.onExcess({ status: 413, code: "REQUEST_TOO_LARGE", message });
    return false;
  }
}
