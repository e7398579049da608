import type { Metadata } from "next";
import type { ReactNode } from "react";
import { listInstallationAudit } from "../../../lib/ops/audit/list.ts";
import { AuditLog, readAuditFilter } from "../../_access/audit-log.tsx";
import { PageHeader } from "../../_kit/layout.tsx";
import { type RouteProps, readAddress } from "../../_server/address.ts";
import { tryLoad } from "../../_server/load.ts";
import { PlainFrame } from "../../_shell/plain-frame.tsx";
import { UserTools } from "../../_shell/user-tools.tsx";

export const metadata: Metadata = { title: "Audit log" };

export default async function InstallationAuditPage(props: RouteProps): Promise<ReactNode> {
  const { query } = await readAddress(props);
  const entries = await tryLoad(listInstallationAudit, readAuditFilter(query));
  return (
    <PlainFrame tools={<UserTools />}>
      <PageHeader title="Audit log" trail={[{ label: "Companies", href: "/" }]} />
      <AuditLog withCompany entries={entries} path="/audit" query={query} />
    </PlainFrame>
  );
}
