import { once } from "node:events";
import { isIP, type Socket } from "node:net";
import { checkServerIdentity, connect as connectTls } from "node:tls";
import postgres from "postgres";
import { RootlineError } from "../../base/errors.ts";
import { invalidConnection } from "./connection-string.ts";
import { dbError } from "./failures.ts";
import type { Link } from "./link.ts";
import type { Server } from "./server.ts";

const SSL_REQUEST = Buffer.from([0, 0, 0, 8, 0x04, 0xd2, 0x16, 0x2f]);

const SESSION_KINDS = ["any", "read-write", "read-only", "primary", "standby", "prefer-standby"] as const;
const CHANNEL_BINDINGS = ["prefer", "disable", "require"] as const;

/** Every option that postgres.js would otherwise take from a PG* variable, which is meant for Rootline's own store. */
const FIXED_OPTIONS = {
  max: 1,
  min: 0,
  ssl: false,
  sslnegotiation: null,
  require_auth: "!gss,!sspi",
  target_session_attrs: "prefer-standby",
  idle_timeout: 0,
  connect_timeout: 0,
  queue_timeout: 0,
  query_timeout: 0,
  cancel_timeout: 1,
  max_lifetime: null,
  max_pipeline: 1,
  scheduler: false,
  backoff: 0,
  keep_alive: 0,
  prepare: false,
  debug: false,
  fetch_types: false,
  infer: false,
} as const;

function choice<Choice extends string>({ parameters }: Server, key: string, choices: readonly Choice[]): Choice {
  const chosen = choices.find((known) => known === (parameters.get(key) ?? choices[0]));
  if (!chosen) throw invalidConnection(`its ${key} is not one of ${choices.join(", ")}`);
  return chosen;
}

async function offersTls(socket: Socket, { label }: Server): Promise<boolean> {
  socket.write(SSL_REQUEST);
  const [answer] = await Promise.race([once(socket, "data"), once(socket, "close")]);
  if (!Buffer.isBuffer(answer)) throw dbError("CONNECTION_LOST", label);
  return answer.toString() === "S";
}

/** TLS is done here and not by the client, so that the read can pause the socket that the rows come from. */
async function openSocket(link: Link, index: number): Promise<Socket> {
  const { endpoints, tls, label, parameters } = link.server;
  const { host, port } = endpoints[index] ?? endpoints[0];
  const files = await link.tlsFiles();
  const socket = await link.dial({ host: parameters.get("hostaddr")?.split(",")[index] ?? host, port });
  if (tls.level === "disable" || host.startsWith("/")) return socket;
  if (!(await offersTls(socket, link.server))) {
    if (tls.level === "prefer") return socket;
    throw dbError("DB_TLS_UNAVAILABLE", label);
  }
  const secure = connectTls({
    ...files,
    socket,
    host,
    servername: isIP(host) ? undefined : host,
    rejectUnauthorized: tls.level.startsWith("verify"),
    checkServerIdentity: tls.level === "verify-full" ? checkServerIdentity : () => undefined,
  });
  await once(secure, "secureConnect");
  return secure;
}

function passwordOf({ password, label }: Server): string {
  if (password !== undefined) return password;
  throw new RootlineError("DB_LOGIN_FAILED", `${label} asks for a password. Add it to the setting connection.`);
}

/** A client that knows only what the settings say. `onSocket` gets each socket as it opens. */
export function postgresClient(link: Link, onSocket?: (socket: Socket) => void): postgres.Sql {
  const { server } = link;
  const { endpoints, parameters, user } = server;
  const options = {
    ...FIXED_OPTIONS,
    // The client only hands a host back to `socket`, so its place in the list serves as its name.
    host: endpoints.map((_, index) => String(index)),
    port: endpoints.map(({ port }) => port),
    user,
    database: server.database ?? user,
    // A function keeps the client from PGPASSWORD and ~/.pgpass.
    password: () => passwordOf(server),
    channel_binding: choice(server, "channel_binding", CHANNEL_BINDINGS),
    connection: {
      application_name: parameters.get("application_name") ?? "rootline",
      ...(parameters.has("options") && { options: parameters.get("options") }),
    },
    onnotice: () => {},
    async socket(_options: unknown, index: string): Promise<Socket> {
      const socket = await openSocket(link, Number(index));
      onSocket?.(socket);
      return socket;
    },
  };
  const wanted = choice(server, "target_session_attrs", SESSION_KINDS);
  const sql = postgres(options as unknown as postgres.Options<Record<string, never>>);
  // As an option, "any" can be said only by leaving it out, which lets PGTARGETSESSIONATTRS decide.
  Object.assign(sql.options, { target_session_attrs: wanted === "any" ? null : wanted });
  return sql;
}
