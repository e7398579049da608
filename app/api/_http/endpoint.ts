import { z } from "zod";
import type { Download } from "../../../lib/ops/download.ts";
import type { Verb } from "../../../lib/ops/verb.ts";

export const API_ROOT = "/api/v1";

export type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
export type JsonSchema = z.core.JSONSchema.JSONSchema;

interface InputSchema {
  properties: Record<string, JsonSchema>;
  required: string[];
}

/** A body that goes to the verb as a stream of bytes. */
export interface RawBody {
  /** The input's key for it. */
  into: string;
  mediaTypes: string[];
  /** The input's keys that come from headers, by header. */
  headers?: Record<string, string>;
}

interface Options {
  /** The default is 200. */
  status?: 201 | 202 | 204;
  result?: z.ZodType;
  givesFile?: true;
  raw?: RawBody;
  /** The default is the verb's name. */
  operationId?: string;
}

export interface Endpoint extends Options {
  method: Method;
  /** Below `API_ROOT`. Each `{name}` is a key of the verb's input. */
  path: string;
  verb: Verb<never, unknown>;
}

/** So that the description cannot differ from the reply, a verb that gives nothing or a file must be marked. */
type OptionsFor<Result> = [Result] extends [Download]
  ? [Options & { givesFile: true }]
  : undefined extends Result
    ? [Options & { status: 204 }]
    : [(Options & { status?: 201 | 202; givesFile?: never })?];

export function endpoint<Result>(
  method: Method,
  path: string,
  verb: Verb<never, Result>,
  ...[options]: OptionsFor<Result>
): Endpoint {
  return { method, path, verb, ...options };
}

export function pathKeys({ path }: Endpoint): string[] {
  return Array.from(path.matchAll(/\{(\w+)\}/g), ([, key = ""]) => key);
}

/** Whether the keys that the path does not hold come in a JSON body. Otherwise they come in the query. */
export function takesJson({ method, raw }: Endpoint): boolean {
  return method !== "GET" && method !== "DELETE" && !raw;
}

export function inputSchema({ verb }: Endpoint): InputSchema {
  const { properties = {}, required = [] } = z.toJSONSchema(verb.spec.input, { io: "input", unrepresentable: "any" });
  return { properties: properties as InputSchema["properties"], required };
}
