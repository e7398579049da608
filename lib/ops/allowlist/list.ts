import { z } from "zod";
import { selectApprovals } from "../../store/companies/approvals.ts";
import { companyVerb } from "../verb.ts";

export const listApprovals = companyVerb({
  name: "allowlist.list",
  summary: "List the approved interfaces, with who approved each and when.",
  needs: "viewer",
  input: z.strictObject({}),
  run: ({ sql, company }) => selectApprovals(sql, company.id),
});
