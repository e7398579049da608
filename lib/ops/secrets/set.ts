import { z } from "zod";
import { saveSecret } from "../../store/companies/secrets.ts";
import { authorOf } from "../access/trust.ts";
import { companyVerb } from "../verb.ts";
import { secretName } from "./name.ts";

const MOST_SECRET_CHARACTERS = 64 * 1024;

export const setSecret = companyVerb({
  name: "secret.set",
  summary: "Set a secret. Its value can never be read back.",
  needs: "admin",
  input: z.strictObject({
    name: secretName,
    value: z
      .string()
      .min(1, "It is empty. Give it a value.")
      .max(MOST_SECRET_CHARACTERS, "It is over the limit of 64 KiB."),
  }),
  run: ({ sql, company, actor }, { name, value }) => saveSecret(sql, company.id, name, value, authorOf(actor)),
  audit: ({ name }) => ({ subject: name }),
});
