import { STATUS_CODES } from "node:http";
import { z } from "zod";
import manifest from "../../../package.json" with { type: "json" };
import { API_ROOT, type Endpoint, inputSchema, type JsonSchema, pathKeys, takesJson } from "./endpoint.ts";
import { NAMED, problemResult } from "./results.ts";

type Json = Record<string, unknown>;

const COMPANY: JsonSchema = { type: "string", description: "The company's slug." };
const BYTES = { schema: { type: "string", format: "binary" } };

function reference(id: string): string {
  return `#/components/schemas/${id}`;
}

/** Read as input, an object admits more keys, as it must: later releases add some. */
function namedSchemas(): Record<string, JsonSchema> {
  const { schemas } = z.toJSONSchema(NAMED, { io: "input", uri: reference });
  return Object.fromEntries(Object.entries(schemas).map(([id, { $id: _id, $schema: _, ...schema }]) => [id, schema]));
}

function schemaOf(result: z.ZodType | undefined): JsonSchema {
  const id = result && NAMED.get(result)?.id;
  return id ? { $ref: reference(id) } : { type: "object" };
}

function describeInput(endpoint: Endpoint): Json {
  const { raw } = endpoint;
  const { properties, required } = inputSchema(endpoint);
  const parameter = (place: string, name: string, key = name): Json => {
    const { description, ...schema } = properties[key] ?? COMPANY;
    return { name, in: place, required: place === "path" || required.includes(key), description, schema };
  };
  const inPath = pathKeys(endpoint);
  const headers = Object.entries(raw?.headers ?? {});
  const taken = [...inPath, raw?.into, ...headers.map(([, key]) => key)];
  const others = Object.keys(properties).filter((key) => !taken.includes(key));
  const parameters = [
    ...inPath.map((key) => parameter("path", key)),
    ...headers.filter(([name]) => name !== "Content-Type").map(([name, key]) => parameter("header", name, key)),
    ...(takesJson(endpoint) ? [] : others.map((key) => parameter("query", key))),
  ];
  if (raw) {
    const content = Object.fromEntries(
      raw.mediaTypes.map((type) => [type, type.endsWith("/json") ? { schema: {} } : BYTES]),
    );
    return { parameters, requestBody: { required: true, content } };
  }
  if (!takesJson(endpoint) || others.length === 0) return { parameters };
  const needed = required.filter((key) => others.includes(key));
  const schema = {
    type: "object",
    additionalProperties: false,
    properties: Object.fromEntries(others.map((key) => [key, properties[key]])),
    required: needed,
  };
  return { parameters, requestBody: { required: needed.length > 0, content: { "application/json": { schema } } } };
}

function describeReply({ status, givesFile, result }: Endpoint): Json {
  const content = givesFile ? { "*/*": BYTES } : { "application/json": { schema: schemaOf(result) } };
  return {
    [status ?? 200]: { description: STATUS_CODES[status ?? 200], ...(status !== 204 && { content }) },
    default: { $ref: "#/components/responses/Problem" },
  };
}

function describe(endpoint: Endpoint): Json {
  const { name, summary, needs } = endpoint.verb.spec;
  return {
    operationId: endpoint.operationId ?? name,
    tags: name.split(".", 1),
    summary,
    description: `Needs: ${needs}.`,
    ...describeInput(endpoint),
    responses: describeReply(endpoint),
  };
}

/** OpenAPI 3.1, whose schemas are JSON Schema as zod writes it. */
export function openApiDocument(endpoints: readonly Endpoint[]): Json {
  const paths = Array.from(
    Map.groupBy(endpoints, ({ path }) => API_ROOT + path),
    ([path, own]) => [path, Object.fromEntries(own.map((each) => [each.method.toLowerCase(), describe(each)]))],
  );
  const problem = { "application/problem+json": { schema: schemaOf(problemResult) } };
  return {
    openapi: "3.1.0",
    info: { title: "Rootline", version: manifest.version, description: manifest.description },
    security: [{ token: [] }],
    paths: Object.fromEntries(paths),
    components: {
      securitySchemes: { token: { type: "http", scheme: "bearer", description: "From `rootline token create`." } },
      responses: { Problem: { description: "A refusal or a failure, by RFC 9457.", content: problem } },
      schemas: namedSchemas(),
    },
  };
}
