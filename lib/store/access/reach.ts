import type { Sql } from "../../../db/connect.ts";
import { onlyRow } from "../values.ts";

interface ReachFacts {
  slug: string;
  /** The store's server as it sees itself. The address is null over a Unix socket. */
  serverAddress: string | null;
  serverPort: number;
  /** The secrets that someone other than an administrator set last. */
  untrustedSecrets: string[];
}

export async function loadReachFacts(sql: Sql, companyId: number): Promise<ReachFacts> {
  return onlyRow(
    await sql<ReachFacts[]>`
      select slug, host(inet_server_addr()) as server_address, current_setting('port')::int as server_port,
        array(select name from secrets where company_id = c.id and not trusted) as untrusted_secrets
      from companies c where id = ${companyId}`,
  );
}
