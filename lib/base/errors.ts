/** Decides the exit status, the HTTP status and the page that an error gets. */
export type ErrorKind =
  | "invalid"
  | "unauthenticated"
  | "forbidden"
  | "not_found"
  | "conflict"
  | "too_large"
  | "unsupported"
  | "busy"
  | "failed";

/** One thing that is wrong, with a stable code and a JSON pointer to its place. */
export interface Issue {
  code: string;
  path: string | null;
  message: string;
}

interface ErrorDetails {
  kind?: ErrorKind;
  issues?: Issue[];
  cause?: unknown;
}

/** A failure that a person can act on. Its message is a sentence with the cause and, where known, the fix. */
export class RootlineError extends Error {
  override readonly name: string = "RootlineError";
  readonly code: string;
  readonly kind: ErrorKind;
  readonly issues: Issue[];

  constructor(code: string, message: string, { kind = "failed", issues = [], cause }: ErrorDetails = {}) {
    super(message, { cause });
    this.code = code;
    this.kind = kind;
    this.issues = issues;
  }
}

/** The `code` of a system, database or Rootline error. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

export function describeIssue({ code, path, message }: Issue): string {
  return `${path ? `${path}: ` : ""}${message} [${code}]`;
}

/** The whole error as text for a person: its sentence, then a line for each issue. */
export function describeError(error: unknown): string {
  if (error instanceof RootlineError) {
    return [error.message, ...error.issues.map((issue) => `  ${describeIssue(issue)}`)].join("\n");
  }
  if (error instanceof AggregateError && !error.message) return describeError(error.errors[0]);
  // A clean-up that fails after a failure hides the cause.
  if (error instanceof Error && "suppressed" in error) return describeError(error.suppressed);
  const message = (error as { message?: unknown } | null | undefined)?.message;
  return typeof message === "string" ? message : String(error);
}

const FILE_CAUSES: Record<string, string> = {
  ENOENT: "it does not exist. Check the path",
  ENOTDIR: "part of its path is a file, not a folder. Check the path",
  EISDIR: "it is a folder. Name a file",
  EACCES: "permission is denied. Give this user access to it",
  EPERM: "permission is denied. Give this user access to it",
  ENOSPC: "the disk is full. Free some space and try again",
  EDQUOT: "the disk quota is used up. Free some space and try again",
  EROFS: "the disk is read-only. Choose another place",
};

/** Turns a system error on a file into a sentence that names the file. */
export function fileError(action: "read" | "write", path: string, error: unknown): RootlineError {
  if (error instanceof RootlineError) return error;
  const cause = FILE_CAUSES[errorCode(error) ?? ""] ?? describeError(error);
  const code = action === "read" ? "FILE_UNREADABLE" : "FILE_UNWRITABLE";
  return new RootlineError(code, `Cannot ${action} ${path}: ${cause}.`, { cause: error });
}
