import { insertApproval } from "../../store/companies/approvals.ts";
import { actorName } from "../session.ts";
import { companyVerb } from "../verb.ts";
import { allowlistEntry } from "./entry.ts";

export const approveInterface = companyVerb({
  name: "allowlist.approve",
  summary: "Approve an interface's name and version. The first contract that is added under them is pinned.",
  needs: "admin",
  input: allowlistEntry,
  run: ({ sql, company, actor }, entry) => insertApproval(sql, company.id, entry, actorName(actor)),
  audit: ({ name, version }) => ({ subject: `${name} ${version}` }),
});
