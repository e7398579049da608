import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { deleteSecretRow } from "../../store/companies/secrets.ts";
import { companyVerb } from "../verb.ts";
import { secretName } from "./name.ts";

export const deleteSecret = companyVerb({
  name: "secret.delete",
  summary: "Delete a secret. What refers to it fails until it is set again.",
  needs: "admin",
  input: z.strictObject({ name: secretName }),
  async run({ sql, company }, { name }) {
    if (await deleteSecretRow(sql, company.id, name)) return;
    throw new RootlineError("SECRET_MISSING", `The company ${company.slug} has no secret ${name}.`, {
      kind: "not_found",
    });
  },
  audit: ({ name }) => ({ subject: name }),
});
