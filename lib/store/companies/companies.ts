import type { Sql } from "../../../db/connect.ts";

export interface Company {
  id: number;
  slug: string;
  name: string;
  isSample: boolean;
  createdAt: Date;
}

const COLUMNS = ["id", "slug", "name", "is_sample", "created_at"];

export async function findCompany(sql: Sql, slug: string): Promise<Company | undefined> {
  const [company] = await sql<Company[]>`select ${sql(COLUMNS)} from companies where slug = ${slug}`;
  return company;
}

export function selectCompanies(sql: Sql): Promise<Company[]> {
  return sql<Company[]>`select ${sql(COLUMNS)} from companies order by is_sample, lower(name), slug`;
}

/** Undefined when the slug is taken. */
export async function insertCompany(
  sql: Sql,
  { slug, name, isSample }: Pick<Company, "slug" | "name" | "isSample">,
): Promise<Company | undefined> {
  const [company] = await sql<Company[]>`
    insert into companies (slug, name, is_sample) values (${slug}, ${name}, ${isSample})
    on conflict do nothing
    returning ${sql(COLUMNS)}`;
  return company;
}

export async function saveCompanyName(sql: Sql, companyId: number, name: string): Promise<void> {
  await sql`update companies set name = ${name} where id = ${companyId}`;
}

/** Its pipelines must have been deleted first, with their logs. */
export async function deleteCompanyRow(sql: Sql, companyId: number): Promise<void> {
  await sql`delete from companies where id = ${companyId}`;
}
