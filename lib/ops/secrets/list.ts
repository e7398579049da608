import { z } from "zod";
import { selectSecrets } from "../../store/companies/secrets.ts";
import { companyVerb } from "../verb.ts";

export const listSecrets = companyVerb({
  name: "secret.list",
  summary: "List the names of a company's secrets.",
  needs: "admin",
  input: z.strictObject({}),
  run: ({ sql, company }) => selectSecrets(sql, company.id),
});
