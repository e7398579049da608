import { RootlineError } from "../../base/errors.ts";
import { deleteApproval } from "../../store/companies/approvals.ts";
import { companyVerb } from "../verb.ts";
import { allowlistEntry } from "./entry.ts";

export const revokeInterface = companyVerb({
  name: "allowlist.revoke",
  summary: "Take an interface off the allowlist. Its pipelines' runs fail until it is approved again.",
  needs: "admin",
  input: allowlistEntry,
  async run({ sql, company }, entry) {
    if (await deleteApproval(sql, company.id, entry)) return;
    throw new RootlineError("CONTRACT_NOT_ALLOWLISTED", `${entry.name} ${entry.version} is not on the allowlist.`, {
      kind: "not_found",
    });
  },
  audit: ({ name, version }) => ({ subject: `${name} ${version}` }),
});
