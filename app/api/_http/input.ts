import type { Issue } from "../../../lib/base/errors.ts";
import { invalid } from "../../../lib/interface/validate.ts";
import { formatPointer } from "../../../lib/record/pointer.ts";
import { jsonBody, rawBody } from "./body.ts";
import { type Endpoint, inputSchema, type JsonSchema, takesJson } from "./endpoint.ts";

type Input = Record<string, unknown>;

/** Text that does not fit its type stays text, and the verb refuses it. */
function typed(text: string, { type }: JsonSchema = {}): unknown {
  if ((type === "integer" || type === "number") && /^-?\d{1,15}(?:\.\d+)?$/.test(text)) return Number(text);
  return type === "boolean" && (text === "true" || text === "false") ? text === "true" : text;
}

function misplaced(key: string, message: string): Issue {
  return { code: "KEY_MISPLACED", path: formatPointer([key]), message };
}

/** A list is a key given several times. A repeat of any other key becomes a list too, which the verb refuses. */
function fromQuery(query: URLSearchParams, fields: Record<string, JsonSchema>): Input {
  const entries = [...new Set(query.keys())].map((key) => {
    const [field, texts] = [fields[key], query.getAll(key)];
    if (field?.type === "array") return [key, texts.map((text) => typed(text, field.items as JsonSchema))];
    return [key, texts.length === 1 ? typed(texts[0] ?? "", field) : texts];
  });
  return Object.fromEntries(entries);
}

function fromRaw({ raw }: Endpoint, request: Request): Input {
  if (!raw) return {};
  const headers = Object.entries(raw.headers ?? {}).map(([name, key]) => [key, request.headers.get(name) ?? undefined]);
  return { ...Object.fromEntries(headers), [raw.into]: rawBody(request) };
}

/** Gathers a verb's input from the path, the query and the body. The verb itself validates it. */
export async function readInput(endpoint: Endpoint, request: Request, params: Record<string, string>): Promise<Input> {
  const fields = inputSchema(endpoint).properties;
  const { searchParams: query } = new URL(request.url);
  const inPath = Object.entries(params).map(([key, text]) => [key, typed(text, fields[key])]);
  const fixed: Input = { ...Object.fromEntries(inPath), ...fromRaw(endpoint, request) };
  const isJson = takesJson(endpoint);
  const given = isJson ? await jsonBody(request) : fromQuery(query, fields);
  const issues = [
    ...Object.keys(given)
      .filter((key) => Object.hasOwn(fixed, key))
      .map((key) => misplaced(key, "The path or a header gives this. Leave it out here.")),
    ...(isJson ? [...query.keys()] : []).map((key) => misplaced(key, "This takes no query. Put it in the JSON body.")),
  ];
  // A filter that was ignored would widen what a call reads or deletes.
  const hasBody = Number(request.headers.get("content-length")) > 0 || request.headers.has("transfer-encoding");
  if (!isJson && !endpoint.raw && hasBody)
    issues.push({ code: "KEY_MISPLACED", path: null, message: "This takes no body. Put its keys in the query." });
  if (issues.length > 0) throw invalid("The request", issues);
  return { ...given, ...fixed };
}
