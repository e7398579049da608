import { z } from "zod";
import { saveCompanyName } from "../../store/companies/companies.ts";
import { label } from "../inputs.ts";
import { companyVerb } from "../verb.ts";

export const renameCompany = companyVerb({
  name: "company.rename",
  summary: "Change a company's name on pages. Its slug stays.",
  needs: "admin",
  input: z.strictObject({ name: label(200) }),
  async run({ sql, company }, { name }) {
    await saveCompanyName(sql, company.id, name);
    return { ...company, name };
  },
  audit: ({ name }, { slug }) => ({ subject: slug, details: { name } }),
});
