import type { ReactNode } from "react";
import { getAlerts } from "../../../../lib/ops/alerts/webhook.ts";
import { listApprovals } from "../../../../lib/ops/allowlist/list.ts";
import { listAudit } from "../../../../lib/ops/audit/list.ts";
import { checkCompany } from "../../../../lib/ops/check/company.ts";
import { getCompany } from "../../../../lib/ops/companies/get.ts";
import { listGrants } from "../../../../lib/ops/grants/grants.ts";
import { listMembers } from "../../../../lib/ops/members/members.ts";
import { exportProfile } from "../../../../lib/ops/profiles/export.ts";
import { getRetention } from "../../../../lib/ops/retention/retention.ts";
import { listSecrets } from "../../../../lib/ops/secrets/list.ts";
import { listTokens } from "../../../../lib/ops/tokens/tokens.ts";
import { PageHeader } from "../../../_kit/layout.tsx";
import { companyPath } from "../../../_kit/paths.ts";
import { Tabs } from "../../../_kit/tabs.tsx";
import { type RouteProps, readAddress } from "../../../_server/address.ts";
import { mayCall } from "../../../_server/may.ts";

/** A tab shows to those who may call its verb. */
const TABS = [
  { label: "General", below: "", verb: getCompany },
  { label: "Allowlist", below: "/allowlist", verb: listApprovals },
  { label: "Secrets", below: "/secrets", verb: listSecrets },
  { label: "Alerts", below: "/alerts", verb: getAlerts },
  { label: "Profile", below: "/profile", verb: exportProfile },
  { label: "Check", below: "/check", verb: checkCompany },
  { label: "Retention", below: "/retention", verb: getRetention },
  { label: "Members", below: "/members", verb: listMembers },
  { label: "API tokens", below: "/tokens", verb: listTokens },
  { label: "Reach", below: "/reach", verb: listGrants },
  { label: "Audit log", below: "/audit", verb: listAudit },
];

export default async function SettingsLayout(
  props: RouteProps<"company"> & { children: ReactNode },
): Promise<ReactNode> {
  const { company } = await readAddress(props);
  const allowed = await Promise.all(TABS.map(({ verb }) => mayCall(verb, company)));
  const tabs = TABS.filter((_, index) => allowed[index]).map(({ label, below }) => ({
    label,
    href: companyPath(company, `/settings${below}`),
  }));
  return (
    <>
      <PageHeader title="Settings" />
      <Tabs label="Settings" tabs={tabs} />
      {props.children}
    </>
  );
}
