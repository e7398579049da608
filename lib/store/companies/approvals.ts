import type { Sql } from "../../../db/connect.ts";
import { RootlineError } from "../../base/errors.ts";
import { notAllowlisted } from "../../interface/allowlist.ts";
import { contractHash } from "../../interface/interface.ts";
import type { ContractRules } from "../../record/contract.ts";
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

/** Refuses an interface that is not approved as it is. The first contract under an approval is pinned to it. */
export async function assertApproved(
  sql: Sql,
  companyId: number,
  spec: InterfaceRef & ContractRules,
  howToApprove: string,
): Promise<void> {
  const { name, version } = spec;
  const hash = contractHash(spec);
  const isEntry = sql`company_id = ${companyId} and name = ${name} and version = ${version}`;
  await sql`update approvals set contract_hash = ${hash} where ${isEntry} and contract_hash is null`;
  const [approval] = await sql<{ contractHash: string }[]>`select contract_hash from approvals where ${isEntry}`;
  if (!approval) throw notAllowlisted(spec, howToApprove);
  if (approval.contractHash === hash) return;
  const code = "CONTRACT_PINNED";
  throw new RootlineError(code, `${name} ${version} was approved with another contract.`, {
    kind: "conflict",
    issues: [
      { code, path: "/version", message: "A changed contract takes a new version. Change it, and approve that." },
    ],
  });
}

export function selectApprovals(sql: Sql, companyId: number): Promise<Approval[]> {
  return sql<Approval[]>`
    select name, version, contract_hash, approved_by, approved_at from approvals
    where company_id = ${companyId} order by name, approved_at, version`;
}

/** False when there is none. */
export async function deleteApproval(sql: Sql, companyId: number, { name, version }: InterfaceRef): Promise<boolean> {
  const deleted =
    await sql`delete from approvals where company_id = ${companyId} and name = ${name} and version = ${version}`;
  return deleted.count === 1;
}
