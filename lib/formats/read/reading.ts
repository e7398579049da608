import { describeError, type Issue, RootlineError } from "../../base/errors.ts";
import type { Item } from "../../record/item.ts";
import type { ReadOptions } from "./options.ts";

export type Bytes = AsyncIterable<Buffer>;

/** A format's records, a few at a time. */
export type Items = AsyncGenerator<Item[], void, void>;

/** The read of one file, body or archive member: what was asked for, what was found, and how to report on it. */
export class Reading {
  readonly name: string;
  readonly options: ReadOptions;
  /** The options that would read this content with nothing left to detect. */
  readonly detected: ReadOptions = {};
  isBlank = false;
  private readonly report: (issue: Issue) => void;

  constructor(name: string, options: ReadOptions, report: (issue: Issue) => void) {
    this.name = name;
    this.options = options;
    this.report = report;
  }

  warn(code: string, message: string): void {
    this.report({ code, path: null, message: `${this.name}: ${message}` });
  }

  foundBlank(): void {
    this.isBlank = true;
    this.warn("FILE_EMPTY", "It is empty.");
  }

  /** The error that ends this read. `problem` continues "Cannot read NAME:". */
  failure(code: string, problem: string, cause?: unknown): RootlineError {
    return new RootlineError(code, `Cannot read ${this.name}: ${problem}`, { kind: "invalid", cause });
  }

  cutOff(part: string): RootlineError {
    return this.failure("FILE_CUT_OFF", `the ${part} ends early. Get a whole copy of it.`);
  }

  /** Words a decoder's complaint. An error that is already a sentence for a person stays as it is. */
  damaged(part: string, cause: unknown): RootlineError {
    if (cause instanceof RootlineError) return cause;
    return this.failure(
      "FILE_MALFORMED",
      `the ${part} is damaged (${describeError(cause)}). Get a sound copy of it.`,
      cause,
    );
  }

  /** The read of a member of this archive. */
  member(name: string): Reading {
    return new Reading(`${this.name}!/${name}`, this.options, this.report);
  }
}
