import type { Metadata } from "next";
import type { ReactNode } from "react";
import { listAudit } from "../../../../../lib/ops/audit/list.ts";
import { AuditLog, readAuditFilter } from "../../../../_access/audit-log.tsx";
import { companyPath } from "../../../../_kit/paths.ts";
import { type RouteProps, readAddress } from "../../../../_server/address.ts";
import { tryLoad } from "../../../../_server/load.ts";

export const metadata: Metadata = { title: "Audit log" };

export default async function AuditPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company, query } = await readAddress(props);
  const entries = await tryLoad(listAudit, { company, ...readAuditFilter(query) });
  return <AuditLog entries={entries} path={companyPath(company, "/settings/audit")} query={query} />;
}
