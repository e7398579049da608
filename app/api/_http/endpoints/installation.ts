import { listInstallationAudit } from "../../../../lib/ops/audit/list.ts";
import { createCompany } from "../../../../lib/ops/companies/create.ts";
import { listCompanies } from "../../../../lib/ops/companies/list.ts";
import { countRunners } from "../../../../lib/ops/health/runners.ts";
import { addUser } from "../../../../lib/ops/users/add.ts";
import { listUsers } from "../../../../lib/ops/users/list.ts";
import { setPassword } from "../../../../lib/ops/users/password.ts";
import { deleteUser, setAdministrator } from "../../../../lib/ops/users/standing.ts";
import { type Endpoint, endpoint } from "../endpoint.ts";
import * as results from "../results.ts";

export const INSTALLATION: Endpoint[] = [
  endpoint("GET", "/companies", listCompanies, { result: results.companies }),
  endpoint("POST", "/companies", createCompany, { status: 201, result: results.company }),
  endpoint("GET", "/runners", countRunners),
  endpoint("GET", "/audit", listInstallationAudit),
  endpoint("GET", "/users", listUsers),
  endpoint("POST", "/users", addUser, { status: 201 }),
  endpoint("DELETE", "/users/{email}", deleteUser, { status: 204 }),
  endpoint("PUT", "/users/{email}/password", setPassword, { status: 204 }),
  endpoint("PUT", "/users/{email}/administrator", setAdministrator, { status: 204 }),
];
