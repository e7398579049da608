import type { Sql } from "../../../db/connect.ts";
import { type OwnServices, whyAddressIsRefused } from "../../base/addresses.ts";
import { RootlineError } from "../../base/errors.ts";
import { type Reach, UNLIMITED_REACH } from "../../base/reach.ts";
import { referencesIn, stringsOf } from "../../interface/references.ts";
import { selectGrants } from "../../store/access/grants.ts";
import { loadReachFacts } from "../../store/access/reach.ts";
import { findOwnServices } from "./own-services.ts";
import { companyPlaces, type Place } from "./places.ts";

/** The settings of a source, sink or alert, with their references, and whether an administrator wrote them. */
export interface Authored {
  settings: unknown;
  trusted: boolean;
}

function refusal(code: string, message: string): RootlineError {
  return new RootlineError(code, message, { kind: "forbidden" });
}

function addressRule(own: OwnServices): Reach["address"] {
  return (ip, port) => {
    const why = whyAddressIsRefused(ip, port, own);
    if (why) throw refusal("ADDRESS_REFUSED", `Port ${port} of ${ip} is refused: ${why}. Use another address.`);
  };
}

/** A reference whose value the company's people chose. It could name another path or host, so it voids the trust. */
async function findSteering(
  settings: unknown,
  untrustedSecrets: readonly string[],
  locate: (path: string) => Promise<Place>,
): Promise<string | undefined> {
  for (const { kind, name } of stringsOf(settings).flatMap(([, text]) => referencesIn(text))) {
    if (kind === "secret" && untrustedSecrets.includes(name)) return `the secret ${name}, which a member set`;
    if (kind === "file" && (await locate(name)).writable) return `${name}, which members can change`;
  }
  return undefined;
}

/**
 * What a company's sources, sinks and alerts may touch: its folder, its grants, and any address that is neither
 * link-local nor Rootline's own. Settings that an administrator wrote may touch all but link-local addresses.
 */
export async function companyReach(sql: Sql, companyId: number, authored?: Authored): Promise<Reach> {
  const { slug, serverAddress, serverPort, untrustedSecrets } = await loadReachFacts(sql, companyId);
  const grants = await selectGrants(sql, companyId);
  const locate = await companyPlaces(slug, grants);
  const steering = authored?.trusted ? await findSteering(authored.settings, untrustedSecrets, locate) : undefined;
  if (authored?.trusted && !steering)
    return { ...UNLIMITED_REACH, address: addressRule({ machine: [], services: [] }) };

  const note = steering ? ` An administrator saved these settings, but they depend on ${steering}.` : "";
  const advice = (kind: string, name: string): string =>
    `${note} The installation's administrator can allow it with: rootline reach grant ${slug} ${kind} ${name}`;
  return {
    async file(given, use) {
      const { path, readable, writable } = await locate(given);
      if (use === "write" ? writable : readable) return path;
      const message = `${given} is outside the company's folder and the folders granted to it.`;
      throw refusal("PATH_REFUSED", message + advice("folder", "FOLDER"));
    },
    address: addressRule(await findOwnServices({ address: serverAddress, port: serverPort })),
    variable(name) {
      if (grants.some((grant) => grant.kind === "variable" && grant.name === name)) return process.env[name];
      const message = `The environment variable ${name} is not granted to the company. Use a secret instead.`;
      throw refusal("VARIABLE_REFUSED", message + advice("variable", name));
    },
  };
}
