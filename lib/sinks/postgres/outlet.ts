import { RootlineError } from "../../base/errors.ts";
import { parseDuration } from "../../interface/fields.ts";
import type { Message, Outlet, SinkContext } from "../sink.ts";
import { columnLiteral, type RowShape, rowShape } from "./rows.ts";
import { PostgresSession } from "./session.ts";
import { OWN_COLUMNS, type PostgresSettings } from "./settings.ts";

const PRUNE_ROWS = 10_000;

function quote(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** The condition under which the version `next` may replace the row `t`. A pipeline made anew starts its numbers again. */
function isNotOlder(next: string): string {
  return `(${next}.seq >= t.seq or ${next}.ingested_at > t.ingested_at)`;
}

/** Takes an array for each column, and one that marks the deletions. */
function writeStatement(table: string, columns: RowShape["columns"]): string {
  const names = columns.map(([name]) => quote(name));
  const arrays = [...columns, []].map((_, index) => `$${index + 1}::text::text[]`);
  const casts = columns.map(([name, type], index) => `c${index}::${type} as ${quote(name)}`);
  const given = `select ${casts} from unnest(${arrays}) as given (${columns.map((_, index) => `c${index}`)}, deleted)`;
  return `
    with removed as (
      delete from ${table} t using (${given} where deleted::boolean) gone
      where (t.pipeline, t.record_id) = (gone.pipeline, gone.record_id) and ${isNotOlder("gone")})
    insert into ${table} as t (${names}) ${given} where not deleted::boolean
    on conflict (pipeline, record_id) do update set ${names.slice(2).map((name) => `${name} = excluded.${name}`)}
    where ${isNotOlder("excluded")}`;
}

export class PostgresOutlet implements Outlet {
  private readonly settings: PostgresSettings;
  private readonly session: PostgresSession;
  private readonly shape: RowShape;
  private readonly table: string;
  private prepared: Promise<void> | undefined;

  constructor(settings: PostgresSettings, context: SinkContext) {
    this.settings = settings;
    this.session = new PostgresSession(settings, context);
    this.shape = rowShape(settings);
    this.table = `${quote(settings.schema)}.${quote(settings.table)}`;
  }

  async send(messages: readonly Message[]): Promise<void> {
    await this.prepare();
    // One statement cannot touch a row twice, and only a record's last version would stay.
    await this.write([...new Map(messages.map((message) => [message.recordId, message])).values()]);
  }

  async test(): Promise<string> {
    await this.prepare();
    return `${this.session.label} has the table ${this.table}, and this user can write it.`;
  }

  async tidy(): Promise<void> {
    const { max_age, max_count } = this.settings.prune ?? {};
    if (max_age !== undefined) {
      const oldest = new Date(Math.max(0, Date.now() - (parseDuration(max_age) ?? 0))).toISOString();
      await this.prune("where ingested_at < $1::text::timestamptz", oldest);
    }
    if (max_count !== undefined) {
      await this.prune("order by ingested_at desc, seq desc offset $1::text::bigint", String(max_count));
    }
  }

  close(): Promise<void> {
    return this.session.close();
  }

  private async write(messages: readonly Message[]): Promise<void> {
    const rows = messages.map(this.shape.cells);
    const arrays = this.shape.columns.map((_, index) => columnLiteral(rows, index));
    const deleted = `{${messages.map(({ payload }) => payload === null)}}`;
    await this.session.query(writeStatement(this.table, this.shape.columns), [...arrays, deleted]);
  }

  private async prune(choice: string, value: string): Promise<void> {
    await this.prepare();
    const statement = `delete from ${this.table} where (pipeline, record_id) in (
      select pipeline, record_id from ${this.table} ${choice} limit ${PRUNE_ROWS})`;
    while ((await this.session.query(statement, [value])).count === PRUNE_ROWS);
  }

  /** Ends with a write of no rows, so that a fault of the table is never taken for a record's. */
  private prepare(): Promise<void> {
    this.prepared ??= this.completeTable()
      .then(() => this.write([]))
      .catch((error: unknown) => {
        throw error instanceof RootlineError ? new RootlineError(error.code, error.message) : error;
      });
    return this.prepared;
  }

  /** Looks before it creates, since `if not exists` needs rights that a user who only writes may lack. */
  private async completeTable(): Promise<void> {
    const { session, table } = this;
    const found = await session.query<{ name: string }>(
      "select attname::text as name from pg_attribute where attrelid = to_regclass($1::text) and not attisdropped",
      [table],
    );
    const missing = this.shape.columns.filter(([name]) => !found.some((column) => column.name === name));
    const definitions = missing.map(([name, type]) => `${quote(name)} ${type}`);
    if (found.length === 0) return this.createTable(definitions);
    const own = missing.map(([name]) => name).filter((name) => Object.hasOwn(OWN_COLUMNS, name));
    if (own.length > 0) {
      const message = `The table ${table} exists without the columns ${own.join(", ")}, so it is left alone. Name a new table, or add them.`;
      throw new RootlineError("SINK_TABLE_FOREIGN", message);
    }
    if (missing.length > 0) await session.query(`alter table ${table} ${definitions.map((text) => `add ${text}`)}`);
  }

  private async createTable(definitions: string[]): Promise<void> {
    const schema = quote(this.settings.schema);
    const lacksSchema = (await this.session.query("select 1 where to_regnamespace($1::text) is null", [schema])).count;
    await this.session.query(`
      ${lacksSchema ? `create schema ${schema};` : ""}
      create table ${this.table} (${definitions}, primary key (pipeline, record_id));
      create index on ${this.table} (ingested_at, seq)`);
  }
}
