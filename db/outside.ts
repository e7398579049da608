import { describeError, errorCode, RootlineError } from "../lib/base/errors.ts";
import { connect, type Pool } from "./connect.ts";

const ADVICE: Record<string, string> = {
  ECONNREFUSED: "nothing listens there. Start that server, or correct the host and port",
  ENOTFOUND: "that host name is unknown. Correct it",
  EAI_AGAIN: "that host name could not be looked up. Check it, and the network",
  CONNECT_TIMEOUT: "it does not answer. Check the host, the port and any firewall",
  "28P01": "it refused the user name or password. Correct them",
  "3D000": "that database does not exist. Create it, or correct its name",
};

// Stricter than the driver, which takes an unescaped password for part of the host, where a message would show it.
const HOST = String.raw`(\[[^\]]*\]|[^:@/?#,]*)(:\d+)?`;
const URL_SHAPE = new RegExp(`^postgres(ql)?://([^/?#]*@)?${HOST}(,${HOST})*([/?][^@]*)?$`);

function connectOrRefuse(url: string): Pool {
  try {
    if (URL_SHAPE.test(url)) return connect(url);
  } catch {
    // The parser's own message would quote the password.
  }
  throw new RootlineError(
    "DATABASE_URL_INVALID",
    "DATABASE_URL is not a Postgres URL. Write it as postgres://USER:PASSWORD@HOST:5432/DATABASE, with characters such as @, / and # in the password percent-encoded.",
  );
}

/** Connects to the server in DATABASE_URL, or says why that fails. No message holds the password. */
export async function connectOutside(url: string): Promise<Pool> {
  const sql = connectOrRefuse(url);
  try {
    await sql`select 1`;
    return sql;
  } catch (error) {
    await sql.end({ timeout: 0 });
    const { host, port, database } = sql.options;
    const reason = ADVICE[errorCode(error) ?? ""] ?? describeError(error);
    throw new RootlineError(
      "DATABASE_UNREACHABLE",
      `Cannot use the database in DATABASE_URL (${host}:${port}/${database}): ${reason}.`,
    );
  }
}
