import { STATUS_CODES } from "node:http";
import { type Issue, RootlineError } from "../../../lib/base/errors.ts";
import { HTTP_STATUSES } from "../../_server/download.ts";

interface Problem {
  status: number;
  code: string;
  detail: string;
  issues?: Issue[];
}

const ADVICE: Record<number, Record<string, string>> = {
  401: { "www-authenticate": "Bearer" },
  429: { "retry-after": "1" },
};

/** RFC 9457. A program tells one problem from another by `code`. */
export function problem(
  { status, code, detail, issues = [] }: Problem,
  headers: Record<string, string> = {},
): Response {
  return Response.json(
    { type: "about:blank", title: STATUS_CODES[status], status, detail, code, issues },
    {
      status,
      headers: {
        "content-type": "application/problem+json",
        "cache-control": "no-store",
        ...ADVICE[status],
        ...headers,
      },
    },
  );
}

/** What was not worded for a person goes to the log alone: it may hold a query, a path or a value. */
export function problemOf(error: unknown): Response {
  if (error instanceof RootlineError) {
    const { kind, code, message, issues } = error;
    return problem({ status: HTTP_STATUSES[kind], code, detail: message.replace(/:$/, "."), issues });
  }
  console.error("An API request failed:", error);
  const detail = "Something went wrong inside Rootline. The server's log says what.";
  return problem({ status: 500, code: "UNEXPECTED_ERROR", detail });
}
