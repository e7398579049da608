import { isAbsolute, resolve } from "node:path";
import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { GRANT_KINDS } from "../../base/reach.ts";
import { companyFolder, homeFolder } from "../../base/settings.ts";
import { truePath } from "../../base/true-path.ts";
import { isWithin } from "../../engine/reach/places.ts";
import { invalid } from "../../interface/validate.ts";
import { deleteGrant, insertGrant, selectGrants } from "../../store/access/grants.ts";
import { label } from "../inputs.ts";
import { actorName } from "../session.ts";
import { companyVerb } from "../verb.ts";

const grant = z.strictObject({
  kind: z.enum(GRANT_KINDS).describe("A folder to read and write, a file to read, or an environment variable."),
  name: label(1000).describe("An absolute path, or the variable's name."),
});

type GrantInput = z.output<typeof grant>;

function normalised({ kind, name }: GrantInput): GrantInput {
  return { kind, name: kind !== "variable" && isAbsolute(name) ? resolve(name) : name };
}

async function whyNotGrantable({ kind, name }: GrantInput): Promise<string | undefined> {
  if (kind === "variable") {
    if (!/^[A-Za-z_]\w*$/.test(name)) return "A variable's name has only letters, digits and underscores.";
    const isOwn = /^(DATABASE_URL$|PGPASSWORD$|ROOTLINE_)/i.test(name);
    return isOwn ? "It is one of Rootline's own settings, which would open every company." : undefined;
  }
  if (!isAbsolute(name)) return "Give the whole path, from the root.";
  const path = await truePath(name);
  if (isWithin(path, "/proc") || isWithin("/proc", path)) return "It would expose Rootline's own settings in /proc.";
  const isOwn = isWithin(await truePath(homeFolder()), path);
  return isOwn ? "It is in Rootline's home, where a company has only its own folder." : undefined;
}

export const listGrants = companyVerb({
  name: "grant.list",
  summary: "Show a company's own folder, and the folders, files and variables granted to it.",
  needs: "admin",
  input: z.strictObject({}),
  run: async ({ sql, company }) => ({
    folder: companyFolder(company.slug),
    grants: await selectGrants(sql, company.id),
  }),
});

export const addGrant = companyVerb({
  name: "grant.add",
  summary: "Let a company's admins use a folder, a file or an environment variable.",
  needs: "administrator",
  input: grant,
  async run({ sql, company, actor }, input) {
    const message = await whyNotGrantable(input);
    if (message) throw invalid("The grant", [{ code: "GRANT_INVALID", path: "/name", message }]);
    await insertGrant(sql, company.id, { ...normalised(input), grantedBy: actorName(actor) });
    return normalised(input);
  },
  audit: (_input, { kind, name }) => ({ subject: name, details: { kind } }),
});

export const revokeGrant = companyVerb({
  name: "grant.revoke",
  summary: "Take a grant back, from the next run on.",
  needs: "administrator",
  input: grant,
  async run({ sql, company }, input) {
    if (await deleteGrant(sql, company.id, normalised(input))) return;
    const message = `The ${input.kind} ${input.name} is not granted to ${company.slug}.`;
    throw new RootlineError("GRANT_NOT_FOUND", message, { kind: "not_found" });
  },
  audit: ({ kind, name }) => ({ subject: name, details: { kind } }),
});
