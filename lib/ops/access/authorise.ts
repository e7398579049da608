import { RootlineError } from "../../base/errors.ts";
import { ROLES, type Role } from "../../base/roles.ts";
import type { Actor } from "../session.ts";

/** A role in a company, or standing in the installation. */
export type Needs = Role | "anyone" | "anyone signed in" | "administrator";

export function isAdministrator(actor: Actor): boolean {
  if (actor.kind === "user") return actor.isAdministrator;
  return actor.kind === "command line" || actor.kind === "system" || actor.kind === "dashboard";
}

function roleIn(actor: Actor, company: string): Role | undefined {
  if (actor.kind === "user") return actor.roles.get(company);
  return actor.kind === "token" && actor.company === company ? actor.role : undefined;
}

/** `company` is a slug. */
export function may(actor: Actor, needs: Needs, company = ""): boolean {
  if (needs === "anyone" || isAdministrator(actor)) return true;
  if (needs === "anyone signed in") return actor.kind !== "nobody";
  const role = roleIn(actor, company);
  return needs !== "administrator" && role !== undefined && ROLES.indexOf(role) >= ROLES.indexOf(needs);
}

export function companyNotFound(slug: string): RootlineError {
  return new RootlineError("COMPANY_NOT_FOUND", `There is no company called "${slug}".`, { kind: "not_found" });
}

export function signInRequired(): RootlineError {
  return new RootlineError("SIGN_IN_REQUIRED", "Sign in, or send an API token as `Authorization: Bearer TOKEN`.", {
    kind: "unauthenticated",
  });
}

/** Throws unless the actor may. To an outsider, a company that exists looks like one that does not. */
export function authorise(actor: Actor, needs: Needs, company?: string): void {
  if (may(actor, needs, company)) return;
  if (actor.kind === "nobody") throw signInRequired();
  if (company !== undefined && !may(actor, "viewer", company)) throw companyNotFound(company);
  const message =
    needs === "administrator"
      ? "Only the installation's administrator may do this."
      : `This needs the ${needs} role in ${company}. Ask one of the company's admins for it.`;
  throw new RootlineError("FORBIDDEN", message, { kind: "forbidden" });
}
