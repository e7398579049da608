import type { Sql } from "../../../db/connect.ts";
import { plainAt } from "../../record/pointer.ts";
import { type Pipeline, selectPipelines } from "../pipelines/select.ts";

/** The name of the upload that a pipeline reads. */
export function uploadNameOf({ document }: Pick<Pipeline, "document">): string | undefined {
  const name = plainAt(document, ["driver", "upload"]);
  return typeof name === "string" ? name : undefined;
}

async function cleanUpCompany(sql: Sql, companyId: number): Promise<void> {
  const readers = (await selectPipelines(sql, companyId)).filter(uploadNameOf);
  await sql`
    with readers (id, name) as (
      select * from unnest(${readers.map(({ id }) => id)}::int[], ${readers.map((each) => uploadNameOf(each) ?? "")}::text[])
    )
    delete from uploads u
    where company_id = ${companyId}
      and not exists (
        select from runs r
        where status in ('queued', 'running')
          and (r.upload_id = u.id or r.pipeline_id in (select id from readers where name = u.name)))
      and case
        when size is not null and name is null then true
        when exists (
          select from uploads later
          where later.company_id = u.company_id and later.name = u.name and later.uploaded_at > u.uploaded_at) then true
        else uploaded_at < now() - interval '1 day' and not exists (select from readers where name = u.name)
      end`;
}

/** Deletes the uploads that were replaced or have served their run, and after a day those that no pipeline reads. */
export async function cleanUpUploads(sql: Sql): Promise<void> {
  for (const { companyId } of await sql<{ companyId: number }[]>`select distinct company_id from uploads`) {
    await cleanUpCompany(sql, companyId);
  }
}
