import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import {
  type Bench,
  type Dataset,
  expectLoad,
  FOREIGN_TEXT,
  LONG_NUMBER,
  numbered,
  numbersTo,
  strictInterface,
} from "./bench.ts";

const COST = "12345678901234567890.10";

function defects(prefix: string, count: number): Dataset {
  const rest = `"serial":${LONG_NUMBER},"cost":"${COST}","note":"${FOREIGN_TEXT}"`;
  return {
    count,
    id: (number) => `${numbered(prefix, number)}|LOT-${prefix}-${number}`,
    payload: (number) => `{"defect_id":"${numbered(prefix, number)}","lot_id":"LOT-${prefix}-${number}",${rest}}`,
  };
}

/** Has the server make the rows of `defects` from a table of numbers `n`, so that nothing is created on it. */
async function checkServer(
  bench: Bench,
  kind: string,
  connection: string,
  prefix: string,
  numbers: string,
): Promise<string> {
  const query = `
    select concat('${prefix}-', case when n < 10000 then lpad(concat(n), 4, '0') else concat(n) end) as defect_id,
      concat('LOT-${prefix}-', n) as lot_id, ${LONG_NUMBER} as serial, ${COST} as cost, '${FOREIGN_TEXT}' as note
    from ${numbers}`;
  const document = strictInterface(kind, { kind: "db", db: { kind, connection, query } }, "/defect_id", "/lot_id");
  return `${await expectLoad(bench, kind, document, defects(prefix, bench.settings.SMOKE_DB_COUNT))}.`;
}

export function checkPostgres(bench: Bench): Promise<string> {
  const numbers = `generate_series(1, ${bench.settings.SMOKE_DB_COUNT}) as n`;
  return checkServer(bench, "postgres", bench.session.store.url, "PG", numbers);
}

/** The numbers come from joined digits, since MySQL and MariaDB both end a recursive query at 1,000 rows. */
export function checkMysql(bench: Bench, url: string): Promise<string> {
  const count = bench.settings.SMOKE_DB_COUNT;
  const digits = numbersTo(10).map((number) => `select ${number - 1} as digit`);
  const places = [...String(count)].map((_, place) => place);
  const sum = places.map((place) => `d${place}.digit * ${10 ** place}`).join(" + ");
  const tables = places.map((place) => `(${digits.join(" union all ")}) as d${place}`);
  return checkServer(
    bench,
    "mysql",
    url,
    "MY",
    `(select 1 + ${sum} as n from ${tables}) as numbers where n <= ${count}`,
  );
}

/** Two systems that know the same lots, each by one field of its own. */
export const SYSTEMS = [
  { pipeline: "sqlite-mes", prefix: "MES", field: "work_order", setting: "MES_ROW_COUNT" },
  { pipeline: "sqlite-qms", prefix: "QMS", field: "claim", setting: "QMS_ROW_COUNT" },
] as const;

function loadSystem(bench: Bench, { pipeline, prefix, field, setting }: (typeof SYSTEMS)[number]): Promise<string> {
  const id = (number: number): string => numbered(prefix, number);
  const payload = (number: number): string => JSON.stringify({ lot_id: numbered("LOT", number), [field]: id(number) });
  const data = { count: bench.settings[setting], id, payload };
  const connection = join(bench.folder, `${pipeline}.db`);
  using database = new DatabaseSync(connection);
  database.exec(`begin; create table lots (lot_id text, ${field} text)`);
  const insert = database.prepare("insert into lots values (?, ?)");
  for (const number of numbersTo(data.count)) insert.run(numbered("LOT", number), id(number));
  database.exec("commit");
  const driver = { kind: "db", db: { kind: "sqlite", connection, query: "select * from lots" } };
  return expectLoad(bench, pipeline, strictInterface(pipeline, driver, `/${field}`), data);
}

export async function checkSqlite(bench: Bench): Promise<string> {
  const seen: string[] = [];
  for (const system of SYSTEMS) seen.push(await loadSystem(bench, system));
  return `${seen.join("; ")}.`;
}
