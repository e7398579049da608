import {
  deleteAlertWebhook,
  getAlerts,
  setAlertWebhook,
  testAlertWebhook,
} from "../../../../lib/ops/alerts/webhook.ts";
import { approveInterface } from "../../../../lib/ops/allowlist/approve.ts";
import { listApprovals } from "../../../../lib/ops/allowlist/list.ts";
import { revokeInterface } from "../../../../lib/ops/allowlist/revoke.ts";
import { listAudit } from "../../../../lib/ops/audit/list.ts";
import { deleteCompany } from "../../../../lib/ops/companies/delete.ts";
import { getCompany } from "../../../../lib/ops/companies/get.ts";
import { renameCompany } from "../../../../lib/ops/companies/rename.ts";
import { addGrant, listGrants, revokeGrant } from "../../../../lib/ops/grants/grants.ts";
import { listMembers, removeMember, setMember } from "../../../../lib/ops/members/members.ts";
import { exportProfile } from "../../../../lib/ops/profiles/export.ts";
import { importProfile } from "../../../../lib/ops/profiles/import.ts";
import { validateProfile } from "../../../../lib/ops/profiles/validate.ts";
import { getRetention, setRetention } from "../../../../lib/ops/retention/retention.ts";
import { deleteSecret } from "../../../../lib/ops/secrets/delete.ts";
import { listSecrets } from "../../../../lib/ops/secrets/list.ts";
import { setSecret } from "../../../../lib/ops/secrets/set.ts";
import { createToken, listTokens, revokeToken } from "../../../../lib/ops/tokens/tokens.ts";
import { type Endpoint, endpoint } from "../endpoint.ts";
import * as results from "../results.ts";

export const SETTINGS: Endpoint[] = [
  endpoint("GET", "", getCompany, { result: results.company }),
  endpoint("PATCH", "", renameCompany, { result: results.company }),
  endpoint("DELETE", "", deleteCompany, { status: 204 }),

  endpoint("GET", "/allowlist", listApprovals),
  endpoint("POST", "/allowlist", approveInterface, { status: 204 }),
  endpoint("DELETE", "/allowlist", revokeInterface, { status: 204 }),

  endpoint("GET", "/secrets", listSecrets),
  endpoint("PUT", "/secrets/{name}", setSecret, { status: 204 }),
  endpoint("DELETE", "/secrets/{name}", deleteSecret, { status: 204 }),

  endpoint("GET", "/alerts", getAlerts),
  endpoint("PUT", "/alerts/webhook", setAlertWebhook),
  endpoint("DELETE", "/alerts/webhook", deleteAlertWebhook, { status: 204 }),
  endpoint("POST", "/alerts/test", testAlertWebhook, { status: 204 }),

  endpoint("GET", "/retention", getRetention),
  endpoint("PUT", "/retention", setRetention),

  endpoint("GET", "/profile", exportProfile),
  endpoint("POST", "/profile/validate", validateProfile),
  endpoint("POST", "/profile/import", importProfile),

  endpoint("GET", "/members", listMembers),
  endpoint("PUT", "/members/{email}", setMember),
  endpoint("DELETE", "/members/{email}", removeMember, { status: 204 }),
  endpoint("GET", "/tokens", listTokens),
  endpoint("POST", "/tokens", createToken, { status: 201 }),
  endpoint("DELETE", "/tokens/{name}", revokeToken, { status: 204 }),
  endpoint("GET", "/reach/grants", listGrants),
  endpoint("POST", "/reach/grants", addGrant),
  endpoint("DELETE", "/reach/grants", revokeGrant, { status: 204 }),
  endpoint("GET", "/audit", listAudit),
];
