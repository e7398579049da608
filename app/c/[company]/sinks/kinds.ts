interface MainField {
  key: string;
  label: string;
  hint: string;
  /** A list is typed with commas between its entries. */
  type?: "list" | "switch" | "secret";
}

interface KindForm {
  label: string;
  fields: MainField[];
  /** Some of the keys that have no field. */
  others: string;
}

export const KIND_FORMS = {
  nats: {
    label: "NATS",
    fields: [
      {
        key: "servers",
        label: "Servers",
        type: "list",
        hint: "Such as nats://user:password@host:4222, with commas between.",
      },
      { key: "subject", label: "Subject", hint: "The default is rootline.{company}.{pipeline}." },
      { key: "jetstream", label: "JetStream", type: "switch", hint: "wait until a stream has stored each message" },
    ],
    others: "token, credentials_file, tls or batch_size",
  },
  postgres: {
    label: "Postgres",
    fields: [
      {
        key: "connection",
        label: "Connection",
        hint: "Such as postgres://user:password@host/database. The password is kept as a secret.",
      },
      { key: "table", label: "Table", hint: "It is created if it is missing." },
    ],
    others: "schema, columns, prune or ca_file",
  },
  file: {
    label: "File",
    fields: [
      { key: "path", label: "Path", hint: "Such as out/lots.jsonl, in the company's folder." },
      {
        key: "rotate_every",
        label: "New file every",
        hint: "Such as 1h or 1d. Left empty, only its size starts a new file.",
      },
    ],
    others: "rotate_bytes or batch_size",
  },
  webhook: {
    label: "Webhook",
    fields: [
      { key: "url", label: "URL", hint: "It gets a POST for each batch." },
      {
        key: "secret",
        label: "Signing secret",
        type: "secret",
        hint: "Signs each request, and is kept as a secret. It may be left empty.",
      },
    ],
    others: "headers, batch_size, timeout_ms or ca_file",
  },
  stdout: { label: "The runner's standard output", fields: [], others: "batch_size" },
} satisfies Record<string, KindForm>;

export type Kind = keyof typeof KIND_FORMS;

export function mainFields(kind: Kind): MainField[] {
  return KIND_FORMS[kind].fields;
}

/** The document's keys from a form's main fields. An empty field leaves its key out. */
export function mainKeys(kind: Kind, form: FormData): Record<string, unknown> {
  const entries = mainFields(kind).flatMap(({ key, type }): [string, unknown][] => {
    const text = String(form.get(key) ?? "").trim();
    if (text === "") return [];
    if (type === "list") return [[key, text.split(/\s*,\s*/).filter(Boolean)]];
    return [[key, type === "switch" || text]];
  });
  return Object.fromEntries(entries);
}

/** The keys of a document that have no field, as JSON. */
export function otherKeys(kind: Kind, document: Record<string, unknown>): string {
  const shown = ["name", "kind", "pipelines", ...mainFields(kind).map(({ key }) => key)];
  return JSON.stringify(Object.fromEntries(Object.entries(document).filter(([key]) => !shown.includes(key))), null, 2);
}
