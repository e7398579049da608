import { join, sep } from "node:path";
import type { Sql } from "../connect.ts";
import { COMPANIES } from "./archive.ts";

/** The JSON columns that say where to read or write next. Records and history keep the paths that they had. */
const PATH_COLUMNS = [
  ["pipelines", "document"],
  ["pipeline_states", "checkpoint"],
  ["source_memories", "memory"],
  ["sinks", "document"],
] as const;

/** The start of a JSON string that names something in a company's folder. */
function spelledInJson(home: string): string {
  return JSON.stringify(join(home, COMPANIES, sep)).slice(0, -1);
}

/** Points the store at the companies' folders in another home. */
export async function moveHome(sql: Sql, oldHome: string, newHome: string): Promise<void> {
  const [from, to] = [spelledInJson(oldHome), spelledInJson(newHome)];
  for (const [table, column] of PATH_COLUMNS) {
    await sql`
      update ${sql(table)} set ${sql(column)} = replace(${sql(column)}::text, ${from}, ${to})::json
      where strpos(${sql(column)}::text, ${from}) > 0`;
  }
}
