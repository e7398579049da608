import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { insertCompany } from "../../store/companies/companies.ts";
import { companySlug, label } from "../inputs.ts";
import { installationVerb } from "../verb.ts";

export const createCompany = installationVerb({
  name: "company.create",
  summary: "Create a company.",
  needs: "administrator",
  input: z.strictObject({
    slug: companySlug.describe("Its name in commands and addresses. It cannot change."),
    name: label(200).optional().describe("Its name on pages. The default is the slug."),
  }),
  async run({ sql }, { slug, name = slug }) {
    const company = await insertCompany(sql, { slug, name, isSample: false });
    if (company) return company;
    throw new RootlineError("COMPANY_EXISTS", `There is a company called "${slug}" already. Choose another name.`, {
      kind: "conflict",
    });
  },
  audit: ({ slug }, company) => ({ subject: slug, companyId: company.id }),
});
