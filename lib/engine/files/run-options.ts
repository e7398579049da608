import type { Issue } from "../../base/errors.ts";
import type { ReadFormat } from "../../formats/read/options.ts";
import type { Counts } from "../../record/counts.ts";
import type { DeadLetterPlace } from "./dead-letter-sink.ts";

export interface FileRunOptions {
  interfacePath: string;
  allowlistPath: string;
  output: string;
  deadLetters: DeadLetterPlace;
  /** Dead letters to read in place of the interface's source. */
  replay?: DeadLetterPlace;
  input?: string;
  format?: ReadFormat;
  /** The `source` of each envelope. By default it is the interface's name. */
  source?: string;
  runs: number;
  intervalSeconds: number;
  signal: AbortSignal;
  warn(issue: Issue): void;
  onProgress?(counts: Counts): void;
}
