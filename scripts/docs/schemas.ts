import { z } from "zod";
import { interfaceFields } from "../../lib/interface/interface.ts";
import { SINK_KINDS } from "../../lib/sinks/kinds.ts";
import { DRIVERS } from "../../lib/sources/drivers.ts";
import { page, plain, table } from "./markdown.ts";

type JsonSchema = z.core.JSONSchema.JSONSchema;

function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  return z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
}

function objectIn(schema: unknown): JsonSchema | undefined {
  return typeof schema === "object" && schema !== null && !Array.isArray(schema) ? (schema as JsonSchema) : undefined;
}

function typeOf(schema: JsonSchema): string {
  const values = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  if (values) return values.map((value) => `\`${value}\``).join(", ");
  if (schema.anyOf) return schema.anyOf.map(typeOf).join(" or ");
  const items = objectIn(schema.items);
  return items ? `list of ${typeOf(items)}` : [schema.type ?? "any"].flat().join(" or ");
}

/** One row for each key, at any depth. `[]` stands for a list's items and `*` for a name of the user's. */
function rowsOf(schema: JsonSchema | undefined, prefix = ""): string[][] {
  return Object.entries(schema?.properties ?? {}).flatMap(([name, property]) => {
    const key = objectIn(property) ?? {};
    const isRequired = schema?.required?.includes(name) && key.default === undefined;
    const fallback = key.default === undefined || key.properties ? "" : `\`${JSON.stringify(key.default)}\``;
    return [
      [`\`${prefix}${name}\``, typeOf(key), isRequired ? "required" : fallback, plain(key.description ?? "")],
      ...rowsOf(key, `${prefix}${name}.`),
      ...rowsOf(objectIn(key.items), `${prefix}${name}[].`),
      ...rowsOf(objectIn(key.additionalProperties), `${prefix}${name}.*.`),
    ];
  });
}

function keyTable(rows: string[][]): string {
  return table(["Key", "Type", "Default", "Meaning"], rows);
}

/** A section for each kind, after one for the keys that they all have. */
function kindSections(noun: string, kinds: Record<string, { schema: z.ZodType }>): string[] {
  const tables = Object.entries(kinds).map(([kind, { schema }]) => ({
    kind,
    rows: rowsOf(jsonSchemaOf(schema)).filter(([key]) => key !== "`kind`"),
  }));
  const isShared = (row: string[]): boolean =>
    tables.every(({ rows }) => rows.some((other) => other.join() === row.join()));
  return [
    `## Every ${noun}`,
    keyTable(tables[0]?.rows.filter(isShared) ?? []),
    ...tables.flatMap(({ kind, rows }) => {
      const own = rows.filter((row) => !isShared(row));
      return [`## \`kind: ${kind}\``, own.length > 0 ? keyTable(own) : "It has no keys of its own."];
    }),
  ];
}

export function interfacePage(): string {
  return page(
    "# Interface reference",
    `An interface is a JSON or YAML file: a driver and a contract, under a name and a version. An unknown key is an error, and null means
"not set". For completion in an editor, point \`$schema\` at [interface.schema.json](interface.schema.json).
[Pipelines](pipelines.md) explains the contract. \`driver.kind\` picks one of the tables below; its default is \`jsonl\`.`,
    keyTable(rowsOf(jsonSchemaOf(interfaceFields))),
    ...kindSections("driver", DRIVERS),
  );
}

export function sinkPage(): string {
  return page(
    "# Sink reference",
    "[Sinks](sinks.md) explains delivery. `kind` picks one of the tables below.",
    ...kindSections("sink", SINK_KINDS),
  );
}

export function editorSchema(): string {
  const drivers = Object.entries(DRIVERS).map(([kind, { schema }]) =>
    kind === "jsonl" && schema instanceof z.ZodObject
      ? z.strictObject({ ...schema.shape, kind: z.literal(kind).optional() })
      : schema,
  );
  const whole = z
    .strictObject({ ...interfaceFields.shape, driver: z.union(drivers).optional() })
    .meta({ title: "Rootline interface" });
  return `${JSON.stringify(jsonSchemaOf(whole), null, 1)}\n`;
}
