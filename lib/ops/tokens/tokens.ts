import { randomBytes } from "node:crypto";
import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { deleteToken, insertToken, selectTokens, type Token } from "../../store/access/tokens.ts";
import { actorName } from "../session.ts";
import { role } from "../users/fields.ts";
import { companyVerb } from "../verb.ts";

const tokenName = z
  .string()
  .regex(/^\w[\w.-]{0,62}$/, "Use up to 63 letters, digits, dots, hyphens and underscores.")
  .describe("What the token is for. The audit log shows it.");

export const createToken = companyVerb({
  name: "token.create",
  summary: "Create an API token. Its value is given this once.",
  needs: "admin",
  input: z.strictObject({
    name: tokenName,
    role,
    days: z.int().min(1).max(3650).optional().describe("How long it is valid. Left out, until it is revoked."),
  }),
  async run({ sql, company, actor }, input): Promise<Token & { token: string }> {
    // The prefix lets a scanner recognise one that has leaked.
    const token = `rootline_${randomBytes(32).toString("base64url")}`;
    const saved = await insertToken(sql, company.id, { ...input, token, createdBy: actorName(actor) });
    if (saved) return { ...saved, token };
    const message = `There is a token called ${input.name} already. Choose another name, or revoke that one.`;
    throw new RootlineError("TOKEN_EXISTS", message, { kind: "conflict" });
  },
  audit: ({ name, role, days }) => ({ subject: name, details: { role, days } }),
});

export const listTokens = companyVerb({
  name: "token.list",
  summary: "List a company's API tokens, without their values.",
  needs: "admin",
  input: z.strictObject({}),
  run: ({ sql, company }) => selectTokens(sql, company.id),
});

export const revokeToken = companyVerb({
  name: "token.revoke",
  summary: "Revoke an API token, from its next request on.",
  needs: "admin",
  input: z.strictObject({ name: tokenName }),
  async run({ sql, company }, { name }) {
    if (await deleteToken(sql, company.id, name)) return;
    throw new RootlineError("TOKEN_NOT_FOUND", `${company.slug} has no token called ${name}.`, { kind: "not_found" });
  },
  audit: ({ name }) => ({ subject: name }),
});
