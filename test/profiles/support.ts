export const CONNECTION = "host=127.0.0.1 port=1 user=app password=hunter2-secret dbname=ops";

export function fileInterface(name, rest = {}) {
  return {
    name,
    version: "v1",
    driver: { kind: "jsonl", input: `data/${name}.jsonl` },
    record_id_paths: ["/id"],
    ...rest,
  };
}

export function mergeInterface(name, ...inputs) {
  const merge = { mode: "join", inputs: inputs.map((pipeline) => ({ pipeline })) };
  return { name, version: "v1", driver: { kind: "merge", merge } };
}

function allowlistOf(...names) {
  return names.map((name) => ({ name, version: "v1" }));
}

export function bundleOf(...documents) {
  const allowlist = allowlistOf(...documents.map(({ name }) => name));
  return { rootline_profile: 1, allowlist, pipelines: documents.map((document) => ({ document })) };
}

/** The files of a ROOTSYS checkout with the profile `acme`, as texts. */
export function checkout(more = {}) {
  const files = {
    "config/companies/acme.env":
      'DIR=acme # its interfaces\nexport ROOTSYS_INTERFACE_MES="$DIR/mes.json"\nROOTSYS_INTERFACE_POSTGRES_SMOKE=$root_dir/acme/ops.json\n',
    "system/contracts/reference/allowlist.json": { allowlist: allowlistOf("mes", "qms", "ops") },
    "acme/mes.json": fileInterface("mes"),
    "acme/ops.json": {
      name: "ops",
      version: "v1",
      driver: { kind: "db", db: { kind: "postgres", connection: CONNECTION, query: "select 1" } },
    },
    "tests/fixtures/interfaces/qms.db.json": fileInterface("qms"),
    ...more,
  };
  return Object.fromEntries(
    Object.entries(files).map(([path, content]) => [
      path,
      typeof content === "string" ? content : JSON.stringify(content),
    ]),
  );
}
