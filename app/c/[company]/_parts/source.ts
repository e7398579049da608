import { posix } from "node:path";
import type { Pipeline } from "../../../../lib/ops/types.ts";
import type { PlainJson } from "../../../../lib/record/exact-json.ts";
import { plainAt } from "../../../../lib/record/pointer.ts";

const DATABASES: Record<string, string> = { sqlite: "SQLite", postgres: "Postgres", mysql: "MySQL" };

function setting({ document }: Pick<Pipeline, "document">, ...steps: string[]): PlainJson | undefined {
  return plainAt(document, ["driver", ...steps]);
}

/** The names of the pipelines that a merge reads. */
export function mergeInputs(pipeline: Pick<Pipeline, "document">): string[] {
  const inputs = setting(pipeline, "merge", "inputs");
  return Array.isArray(inputs) ? [...new Set(inputs.map((input) => String(plainAt(input, ["pipeline"]))))] : [];
}

/** A few words on where a pipeline reads. It leaves out addresses' paths and connection strings, which may hold secrets. */
export function describeSource(pipeline: Pick<Pipeline, "document" | "driverKind">): string {
  const text = (...steps: string[]): string => String(setting(pipeline, ...steps) ?? "");
  switch (pipeline.driverKind) {
    case "merge":
      return `${text("merge", "mode") === "join" ? "Join" : "Union"} of ${mergeInputs(pipeline).join(", ")}`;
    case "push":
      return "Pushed over HTTP";
    case "db":
      return `${DATABASES[text("db", "kind") || "sqlite"] ?? "Database"} query`;
    case "rest":
      return `REST ${URL.parse(text("rest", "url"))?.host ?? "API"}`;
    case "stream":
      return text("stream", "source") === "nats" ? "NATS stream" : `Kafka ${text("stream", "kafka", "topic")}`;
    default:
      if (text("upload")) return "Uploaded file";
      return `File ${posix.basename(text("input").replaceAll("\\", "/"))}`;
  }
}
