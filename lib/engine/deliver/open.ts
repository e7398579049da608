import type { Sql } from "../../../db/connect.ts";
import { connectionOf, parseSink } from "../../sinks/kinds.ts";
import { type OpenSink, openSink } from "../../sinks/open.ts";
import { openSecret } from "../../store/companies/secrets.ts";
import type { StoredSink } from "../../store/sinks/select.ts";
import { companyReach } from "../reach/company-reach.ts";

/** Opens a sink with its company's secrets, and within its reach. */
export async function openStoredSink(
  sql: Sql,
  { companyId, company, document, trusted }: StoredSink & { company: string },
  signal: AbortSignal,
): Promise<OpenSink> {
  const reach = await companyReach(sql, companyId, { settings: connectionOf(document), trusted });
  const secret = (name: string): Promise<string | undefined> => openSecret(sql, companyId, name, reach);
  return openSink(parseSink(document), { company, reach, signal, secret });
}
