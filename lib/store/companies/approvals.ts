import type { Sql } from "../../../db/connect.ts";
import type { InterfaceRef } from "../../record/envelope.ts";

export interface Approval extends InterfaceRef {
  contractHash: string | null;
  approvedBy: string;
  approvedAt: Date;
}

/** An approval that exists already keeps its approver and its pinned contract. */
export async function insertApproval(
  sql: Sql,
  companyId: number,
  { name, version }: InterfaceRef,
  by: string,
): Promise<void> {
  await sql`
    insert into approvals (company_id, name, version, approved_by) values (${companyId}, ${name}, ${version}, ${by})
    on conflict do nothing`;
}

/** Pins the contract unless one is pinned, and gives the one that is. Undefined when there is no approval. */
export async function pinContract(
  sql: Sql,
  companyId: number,
  { name, version }: InterfaceRef,
  contractHash: string,
): Promise<string | undefined> {
  const [approval] = await sql<{ contractHash: string }[]>`
    update approvals set contract_hash = coalesce(contract_hash, ${contractHash})
    where company_id = ${companyId} and name = ${name} and version = ${version}
    returning contract_hash`;
  return approval?.contractHash;
}

export async function isApproved(sql: Sql, companyId: number, { name, version }: InterfaceRef): Promise<boolean> {
  const rows =
    await sql`select from approvals where company_id = ${companyId} and name = ${name} and version = ${version}`;
  return rows.count > 0;
}
