import type { Sql } from "../../../db/connect.ts";
import { onlyRow } from "../values.ts";

export interface Upload {
  id: number;
  /** What a driver's `upload` calls it. Null for a file that serves one run. */
  name: string | null;
  filename: string;
  size: number;
  sha256: string;
  uploadedBy: string;
  uploadedAt: Date;
}

const COLUMNS = ["id", "name", "filename", "size", "sha256", "uploaded_by", "uploaded_at"];

/** Nothing can read it until it is completed. */
export async function beginUpload(sql: Sql, companyId: number, filename: string, by: string): Promise<number> {
  const rows = await sql<{ id: number }[]>`
    insert into uploads (company_id, filename, uploaded_by) values (${companyId}, ${filename}, ${by}) returning id`;
  return onlyRow(rows).id;
}

export async function completeUpload(
  sql: Sql,
  { id, name, size, sha256 }: Pick<Upload, "id" | "name" | "size" | "sha256">,
): Promise<Upload> {
  return onlyRow(
    await sql<Upload[]>`
      update uploads set name = ${name}, size = ${size}, sha256 = ${sha256}, uploaded_at = clock_timestamp()
      where id = ${id} returning ${sql(COLUMNS)}`,
  );
}

export async function deleteUpload(sql: Sql, id: number): Promise<void> {
  await sql`delete from uploads where id = ${id}`;
}

/** By its id, or the last one under a name. */
export async function findUpload(sql: Sql, companyId: number, key: number | string): Promise<Upload | undefined> {
  const [upload] = await sql<Upload[]>`
    select ${sql(COLUMNS)} from uploads
    where company_id = ${companyId} and ${typeof key === "number" ? sql`id = ${key}` : sql`name = ${key}`}
    order by uploaded_at desc limit 1`;
  return upload;
}
