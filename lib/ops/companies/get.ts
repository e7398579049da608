import { z } from "zod";
import { companyVerb } from "../verb.ts";

export const getCompany = companyVerb({
  name: "company.get",
  summary: "Show a company.",
  needs: "viewer",
  input: z.strictObject({}),
  run: async ({ company }) => company,
});
