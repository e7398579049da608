import { findCredentials } from "../../interface/credentials.ts";
import { mapStrings } from "../../interface/references.ts";
import { parsePointer } from "../../record/pointer.ts";
import { saveSecret } from "../../store/companies/secrets.ts";
import { shortHash } from "../../store/values.ts";
import { authorOf } from "../access/trust.ts";
import type { CompanyScope } from "../verb.ts";

/** A name that had to be changed to fit gets a hash, so that two owners never share a secret. */
function fitName(text: string): string {
  const fitted = text.replace(/[^\w-]+/g, "-").slice(0, 40);
  return fitted === text ? text : `${fitted}-${shortHash(text).slice(0, 6)}`;
}

function keyOf(pointer: string): string {
  const [key = "", parent = ""] = parsePointer(pointer).reverse();
  return fitName(key === "value" || /^\d+$/.test(key) ? parent : key);
}

/**
 * Moves the passwords and keys that are written out in `settings` into secrets named `OWNER.KEY`.
 * Gives the settings with references in their place, and the secrets' names.
 */
export async function moveCredentials<Settings>(
  { sql, company, actor }: CompanyScope,
  owner: string[],
  settings: Settings,
): Promise<{ settings: Settings; secrets: string[] }> {
  const inUse = new Set(JSON.stringify(settings ?? null).match(/(?<=\$\{secret:)[\w.-]+/g));
  const credentials = findCredentials(settings).map((credential) => {
    const stem = [...owner.map(fitName), keyOf(credential.pointer)].join(".");
    let name = stem;
    for (let number = 2; inUse.has(name); number++) name = `${stem}-${number}`;
    inUse.add(name);
    return { ...credential, name };
  });
  for (const { name, value } of credentials) await saveSecret(sql, company.id, name, value, authorOf(actor));
  return {
    settings: mapStrings(settings, (text, pointer) =>
      credentials
        .filter((credential) => credential.pointer === pointer)
        .reduceRight(
          (rest, { start, end, name }) => `${rest.slice(0, start)}\${secret:${name}}${rest.slice(end)}`,
          text,
        ),
    ),
    secrets: credentials.map(({ name }) => name),
  };
}
