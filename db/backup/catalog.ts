import type { Sql } from "../connect.ts";
import type { Manifest } from "./archive.ts";

export type Table = Manifest["tables"][number];

/** Makes COPY's text mean the same on any server, and lets a long copy finish. */
export async function prepareForCopy(transaction: Sql): Promise<void> {
  await transaction.unsafe(`
    set local datestyle = 'ISO'; set local intervalstyle = 'postgres'; set local extra_float_digits = 3;
    set local statement_timeout = 0; set local idle_in_transaction_session_timeout = 0`);
}

/** Every table of the store, found in Postgres's catalog so that later ones need no mention here. */
export async function listTables(sql: Sql): Promise<Table[]> {
  return await sql<Table[]>`
    select relname as name, json_agg(attname order by attnum) as columns
    from pg_class join pg_attribute on attrelid = pg_class.oid
    where relnamespace = current_schema::regnamespace and relkind in ('r', 'p') and not relispartition
      and relname <> 'rootline_migrations' and attnum > 0 and not attisdropped and attgenerated = ''
    group by relname order by relname`;
}

/** The sequences that have given out a number. */
export async function listSequences(sql: Sql): Promise<Manifest["sequences"]> {
  const rows = await sql<{ name: string; value: string }[]>`
    select sequencename as name, last_value::text as value from pg_sequences
    where schemaname = current_schema and last_value is not null order by name`;
  return rows.map(({ name, value }) => ({ name, last_value: value }));
}

/** Does the work with foreign keys and triggers off, so that tables load in any order. The keys are checked at the end. */
export async function withoutReferences<Result>(transaction: Sql, work: () => Promise<Result>): Promise<Result> {
  const steps = await transaction<{ before: string; after: string }[]>`
    select format('alter table %s drop constraint %I', conrelid::regclass, conname) as before,
      format('alter table %s add constraint %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) as after
    from pg_constraint where contype = 'f' and connamespace = current_schema::regnamespace and conparentid = 0
    union all
    select format('alter table %s disable trigger %I', tgrelid::regclass, tgname),
      format('alter table %s enable trigger %I', tgrelid::regclass, tgname)
    from pg_trigger join pg_class on pg_class.oid = tgrelid
    where not tgisinternal and relnamespace = current_schema::regnamespace`;
  for (const { before } of steps) await transaction.unsafe(before);
  const result = await work();
  for (const { after } of steps) await transaction.unsafe(after);
  return result;
}
