import { z } from "zod";
import { selectCompanies } from "../../store/companies/companies.ts";
import { installationVerb } from "../verb.ts";

export const listCompanies = installationVerb({
  name: "company.list",
  summary: "List the companies.",
  needs: "anyone signed in",
  input: z.strictObject({}),
  run: ({ sql }) => selectCompanies(sql),
});
