import { commandsPage } from "./commands.ts";
import { editorSchema, interfacePage, sinkPage } from "./schemas.ts";

/** The files in docs/ that are made from the source. */
export const GENERATED_PAGES: Record<string, () => string> = {
  "cli.md": commandsPage,
  "interface-reference.md": interfacePage,
  "interface.schema.json": editorSchema,
  "sink-reference.md": sinkPage,
};
