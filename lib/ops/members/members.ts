import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { deleteMember, type Member, saveMember, selectMembers } from "../../store/access/members.ts";
import { emailAddress, role } from "../users/fields.ts";
import { requireUser } from "../users/require.ts";
import { companyVerb } from "../verb.ts";

export const listMembers = companyVerb({
  name: "member.list",
  summary: "List a company's members, with their roles.",
  needs: "admin",
  input: z.strictObject({}),
  run: ({ sql, company }) => selectMembers(sql, company.id),
});

export const setMember = companyVerb({
  name: "member.set",
  summary: "Give a user a role in a company, in place of any that they had.",
  needs: "admin",
  input: z.strictObject({ email: emailAddress, role }),
  async run({ sql, company }, { email, role }): Promise<Member> {
    const { id, name } = await requireUser(sql, email);
    await saveMember(sql, company.id, id, role);
    return { email, name, role };
  },
  audit: ({ email, role }) => ({ subject: email, details: { role } }),
});

export const removeMember = companyVerb({
  name: "member.remove",
  summary: "Take a user's role in a company away.",
  needs: "admin",
  input: z.strictObject({ email: emailAddress }),
  async run({ sql, company }, { email }) {
    if (await deleteMember(sql, company.id, email)) return;
    throw new RootlineError("MEMBER_NOT_FOUND", `${email} is not a member of ${company.slug}.`, { kind: "not_found" });
  },
  audit: ({ email }) => ({ subject: email }),
});
