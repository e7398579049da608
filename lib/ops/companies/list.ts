import { z } from "zod";
import { selectCompanies } from "../../store/companies/companies.ts";
import { may } from "../access/authorise.ts";
import { installationVerb } from "../verb.ts";

export const listCompanies = installationVerb({
  name: "company.list",
  summary: "List the companies that you may see.",
  needs: "anyone signed in",
  input: z.strictObject({}),
  run: async ({ sql, actor }) => (await selectCompanies(sql)).filter(({ slug }) => may(actor, "viewer", slug)),
});
