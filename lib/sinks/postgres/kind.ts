import type { SinkKind } from "../sink.ts";
import { type PostgresSettings, postgresSettings } from "./settings.ts";

export const postgresSink: SinkKind<PostgresSettings> = {
  schema: postgresSettings,
  filePointers: ["/ca_file"],
  destination: ({ schema, table }) => `the table ${schema}.${table}`,
  tidies: ({ prune }) => prune !== undefined,
  open: async (settings, context) => new (await import("./outlet.ts")).PostgresOutlet(settings, context),
};
