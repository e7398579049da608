import type { z } from "zod";
import type { Sql } from "../../db/connect.ts";
import type { Role } from "../base/roles.ts";
import { validateOrThrow } from "../interface/validate.ts";
import { type Company, findCompany } from "../store/companies/companies.ts";
import { type AuditEntry, insertAuditEntry } from "../store/installation/audit.ts";
import { authorise, companyNotFound, type Needs } from "./access/authorise.ts";
import { companySlug } from "./inputs.ts";
import { actorName, type Session } from "./session.ts";

export interface Scope extends Session {
  /** The transaction in a verb that changes something, else the pool. */
  sql: Sql;
}

export interface CompanyScope extends Scope {
  company: Company;
}

type AuditNote = Pick<AuditEntry, "subject" | "details"> & { companyId?: number };

interface Definition<Least, VerbScope, Schema extends z.ZodObject, Result> {
  /** `noun.verb`, as the audit log shows it. */
  name: string;
  summary: string;
  needs: Least;
  input: Schema;
  /** Throws if this input asks for more than `needs` covers. It runs before the transaction. */
  check?(scope: VerbScope, input: z.output<Schema>): void | Promise<void>;
  run(scope: VerbScope, input: z.output<Schema>): Promise<Result>;
  /** Marks a verb that changes something. It then runs in one transaction with its audit entry. */
  audit?(input: z.output<Schema>, result: NoInfer<Result>): AuditNote;
}

/** What a surface needs to know of a verb to offer it. */
export interface VerbSpec {
  name: string;
  summary: string;
  /** A role is one in the company that the input names. */
  needs: Needs;
  /** Without the `company` key. */
  input: z.ZodObject;
  changes: boolean;
}

/** The only door to the store for pages, routes and commands. It authorises, validates, transacts and audits. */
export type Verb<Input, Result> = ((session: Session, input: Input) => Promise<Result>) & { spec: VerbSpec };

function specOf<VerbScope, Schema extends z.ZodObject, Result>(
  definition: Definition<Needs, VerbScope, Schema, Result>,
): VerbSpec {
  const { name, summary, needs, input, audit } = definition;
  return { name, summary, needs, input, changes: audit !== undefined };
}

async function perform<VerbScope extends Scope & { company?: Company }, Schema extends z.ZodObject, Result>(
  definition: Definition<unknown, VerbScope, Schema, Result>,
  scope: VerbScope,
  request: unknown,
): Promise<Result> {
  const input = validateOrThrow(definition.input, request, "The request") as z.output<Schema>;
  await definition.check?.(scope, input);
  const { audit } = definition;
  if (!audit) return definition.run(scope, input);
  const { result } = await scope.store.sql.begin(async (sql) => {
    const result = await definition.run({ ...scope, sql }, input);
    const { companyId = scope.company?.id ?? null, ...note } = audit(input, result);
    await insertAuditEntry(sql, { ...note, companyId, actor: actorName(scope.actor), action: definition.name });
    return { result };
  });
  return result;
}

/** A verb on the installation as a whole. */
export function installationVerb<Schema extends z.ZodObject, Result>(
  definition: Definition<Exclude<Needs, Role>, Scope, Schema, Result>,
): Verb<z.input<Schema>, Result> {
  async function call({ store, actor, executesRuns }: Session, input: z.input<Schema>): Promise<Result> {
    authorise(actor, definition.needs);
    return perform(definition, { store, actor, executesRuns, sql: store.sql }, input);
  }
  return Object.assign(call, { spec: specOf(definition) });
}

type WithCompany<Input> = (Input extends Record<string, never> ? unknown : Input) & { company: string };

/** A verb on one company, which its input names by slug. */
export function companyVerb<Schema extends z.ZodObject, Result>(
  definition: Definition<Role | "administrator", CompanyScope, Schema, Result>,
): Verb<WithCompany<z.input<Schema>>, Result> {
  async function call(session: Session, { company: slug, ...input }: { company: string }): Promise<Result> {
    authorise(session.actor, definition.needs, String(slug));
    const { sql } = session.store;
    const company = companySlug.safeParse(slug).success ? await findCompany(sql, slug) : undefined;
    if (!company) throw companyNotFound(slug);
    return perform(definition, { ...session, sql, company }, input);
  }
  return Object.assign(call, { spec: specOf(definition) });
}
