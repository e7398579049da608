import { rm } from "node:fs/promises";
import { z } from "zod";
import { companyFolder } from "../../base/settings.ts";
import { deleteCompanyRow } from "../../store/companies/companies.ts";
import { deletePipelineRows } from "../../store/pipelines/delete.ts";
import { selectPipelines } from "../../store/pipelines/select.ts";
import { assertConfirmed } from "../confirm.ts";
import { companyVerb } from "../verb.ts";

export const deleteCompany = companyVerb({
  name: "company.delete",
  summary: "Delete a company with all its pipelines, records and files.",
  needs: "administrator",
  input: z.strictObject({ confirm: z.string().describe("The company's slug, once more.") }),
  async run({ sql, company }, { confirm }) {
    assertConfirmed(confirm, company.slug);
    for (const pipeline of await selectPipelines(sql, company.id)) await deletePipelineRows(sql, pipeline.id);
    await deleteCompanyRow(sql, company.id);
    await rm(companyFolder(company.slug), { recursive: true, force: true });
  },
  audit: ({ confirm }) => ({ subject: confirm }),
});
