import type { Sql } from "../../../db/connect.ts";
import { RootlineError } from "../../base/errors.ts";
import type { Reach } from "../../base/reach.ts";
import { seal, unseal } from "../../base/seal.ts";

/** All that is ever shown of a secret. */
export interface SecretEntry {
  name: string;
  updatedBy: string;
  updatedAt: Date;
}

async function loadSealed(sql: Sql, companyId: number, name: string, trustedOnly = false): Promise<Buffer | undefined> {
  const [row] = await sql<{ sealed: Buffer }[]>`
    select sealed from secrets where company_id = ${companyId} and name = ${name} and (trusted or not ${trustedOnly})`;
  return row?.sealed;
}

/** Saving the value that a secret has already changes nothing, but that an administrator now vouches for it. */
export async function saveSecret(
  sql: Sql,
  companyId: number,
  name: string,
  value: string,
  by: { name: string; trusted: boolean },
): Promise<void> {
  const place = `${companyId} ${name}`;
  const before = await loadSealed(sql, companyId, name);
  if (before && unseal(before, place) === value) {
    if (by.trusted) await sql`update secrets set trusted = true where company_id = ${companyId} and name = ${name}`;
    return;
  }
  await sql`
    insert into secrets (company_id, name, sealed, trusted, updated_by)
    values (${companyId}, ${name}, ${seal(value, place)}, ${by.trusted}, ${by.name})
    on conflict (company_id, name) do update
    set sealed = excluded.sealed, trusted = excluded.trusted, updated_by = excluded.updated_by, updated_at = now()`;
}

/**
 * For sources and sinks alone. No verb returns a secret's value. An unconfined reach was given on the strength of its
 * secrets, so it does not get one that a member has set since.
 */
export async function openSecret(
  sql: Sql,
  companyId: number,
  name: string,
  reach?: Reach,
): Promise<string | undefined> {
  const sealed = await loadSealed(sql, companyId, name, reach?.unconfined);
  const value = sealed && unseal(sealed, `${companyId} ${name}`);
  if (!sealed || value !== undefined) return value;
  const message = `The secret ${name} was saved under another secret key. Set ROOTLINE_SECRET_KEY to that key, or set the secret again.`;
  throw new RootlineError("SECRET_KEY_WRONG", message);
}

export function selectSecrets(sql: Sql, companyId: number): Promise<SecretEntry[]> {
  return sql<
    SecretEntry[]
  >`select name, updated_by, updated_at from secrets where company_id = ${companyId} order by name`;
}

/** False when there is none of that name. */
export async function deleteSecretRow(sql: Sql, companyId: number, name: string): Promise<boolean> {
  return (await sql`delete from secrets where company_id = ${companyId} and name = ${name}`).count === 1;
}
