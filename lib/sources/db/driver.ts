import { type Item, itemFromBytes, type Metadata } from "../../record/item.ts";
import { MAX_RECORD_BYTES } from "../../record/limits.ts";
import { jsonPayload } from "../../record/payload.ts";
import type { Driver, Source, SourceContext } from "../source.ts";
import { retryingRows } from "./retrying-rows.ts";
import type { Engine } from "./rows.ts";
import { type DbConfig, dbConfig } from "./settings.ts";

const ENGINES = {
  sqlite: () => import("./sqlite.ts"),
  postgres: () => import("./postgres.ts"),
  mysql: () => import("./mysql.ts"),
};

/** A UTF-16 unit takes at most three bytes, so a shorter row needs no measuring. */
const SURELY_SMALL = MAX_RECORD_BYTES / 3;

function rowItem(text: string, row: number): Item {
  if (text.length > SURELY_SMALL) return itemFromBytes("Json", Buffer.from(text), { row });
  return { payload: jsonPayload(text), position: { row } };
}

async function* read({ db }: DbConfig, context: SourceContext): Source {
  const engine: Engine = await ENGINES[db.kind]();
  const source_details = { source_type: `db/${db.kind}`, locator: null };
  const metadata: Metadata = { content_type: "application/json", filename: null, source_details };
  let row = 0;
  for await (const { texts, inCursorOrder } of retryingRows(engine, db, context)) {
    yield { metadata, items: texts.map((text) => rowItem(text, ++row)), inCursorOrder };
  }
  return { whole: true };
}

export const dbDriver: Driver<DbConfig> = {
  schema: dbConfig,
  read,
  filePointers: ({ db }) => (db.kind === "sqlite" ? ["/db/connection"] : ["/db/ca_file"]),
};
