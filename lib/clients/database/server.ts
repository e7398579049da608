import type { TlsSettings } from "../../base/tls-files.ts";
import { suggest } from "../../interface/validate.ts";
import { invalidConnection, type Parameters, parseKeyValues, parseUrl } from "./connection-string.ts";

/** From the weakest to the strictest. */
const TLS_LEVELS = ["disable", "prefer", "require", "verify-ca", "verify-full"] as const;
type TlsLevel = (typeof TLS_LEVELS)[number];

export interface ServerSettings {
  kind: string;
  connection: string;
  postgres_tls_mode?: TlsLevel;
  mysql_tls_mode?: TlsLevel;
  ca_file?: string;
  timeout_ms: number;
}

/** A host name, an IP address, or the path of a Unix socket. */
export interface Endpoint {
  host: string;
  port: number;
}

/** Whom to connect to and how, from the settings alone: nothing comes from Rootline's own environment. */
export interface Server {
  /** For messages: "Postgres at db.plant:5432". */
  label: string;
  endpoints: [Endpoint, ...Endpoint[]];
  user: string;
  password?: string;
  database?: string;
  tls: TlsSettings & { level: TlsLevel };
  connectTimeoutMs: number;
  parameters: Parameters;
}

const CONNECT_TIMEOUT_SECONDS = 30;

const COMMON_KEYS = "host port user password dbname sslmode sslrootcert sslcert sslkey connect_timeout".split(" ");
const POSTGRES_KEYS = [
  ...COMMON_KEYS,
  ..."hostaddr application_name options target_session_attrs channel_binding".split(" "),
];

/** Settings of other clients that change nothing here, so that a pasted string works. */
const IGNORED_KEYS =
  /^(?:keepalives\w*|tcp_\w+|client_encoding|gssencmode|fallback_application_name|pgbouncer|charset|prefer_socket|compress|stmt_cache_size|pool_m(?:in|ax))$/;

const KEY_ALIASES = new Map([
  ["database", "dbname"],
  ["socket", "host"],
  ["ssl-mode", "sslmode"],
  ["ssl-ca", "sslrootcert"],
  ["ssl-cert", "sslcert"],
  ["ssl-key", "sslkey"],
]);

const LEVEL_ALIASES = new Map([
  ["disabled", "disable"],
  ["allow", "prefer"],
  ["preferred", "prefer"],
  ["required", "require"],
  ["verify-identity", "verify-full"],
]);

function parametersOf({ kind, connection }: ServerSettings): Parameters {
  const isPostgres = kind === "postgres";
  const url = parseUrl(connection, isPostgres ? ["postgres", "postgresql"] : ["mysql", "mariadb"]);
  if (!url && !isPostgres) throw invalidConnection("it is no URL. Write mysql://user:password@host:3306/database");
  const known = isPostgres ? POSTGRES_KEYS : COMMON_KEYS;
  const parameters: Parameters = new Map();
  for (const [given, value] of url ?? parseKeyValues(connection)) {
    const key = KEY_ALIASES.get(given) ?? given;
    if (value.includes("\0")) throw invalidConnection("it holds a NUL character. Remove it");
    if (known.includes(key)) parameters.set(key, value);
    else if (!IGNORED_KEYS.test(key)) {
      throw invalidConnection(`one of its keys is not known.${suggest(key, known)}`);
    }
  }
  return parameters;
}

function endpointsOf(parameters: Parameters, kind: ServerSettings["kind"]): Server["endpoints"] {
  const hosts = (parameters.get("host") ?? parameters.get("hostaddr") ?? "").split(",");
  const ports = (parameters.get("port") ?? "").split(",");
  if (hosts.includes("")) throw invalidConnection("it names no host. Add one");
  if (kind === "mysql" && hosts.length > 1) throw invalidConnection("it names several hosts. Name one");
  if (ports.length > 1 && ports.length !== hosts.length) throw invalidConnection("its hosts and ports do not pair up");
  return hosts.map((host, index) => {
    const given = ports[index] ?? ports[0];
    const port = Number(given || (kind === "postgres" ? 5432 : 3306));
    if (!Number.isInteger(port) || port < 1 || port > 65_535) throw invalidConnection("its port is not 1 to 65535");
    return { host: kind === "postgres" && host.startsWith("/") ? `${host}/.s.PGSQL.${port}` : host, port };
  }) as Server["endpoints"];
}

/** Where the interface and the string both choose, the stricter wins. An authority that is named is always checked. */
function tlsOf(settings: ServerSettings, parameters: Parameters): Server["tls"] {
  const spelled = parameters.get("sslmode")?.toLowerCase().replace("_", "-");
  const inString = spelled && (LEVEL_ALIASES.get(spelled) ?? spelled);
  if (inString && !TLS_LEVELS.some((level) => level === inString)) {
    throw invalidConnection(`its sslmode is not one of ${TLS_LEVELS.join(", ")}`);
  }
  const authority = settings.ca_file ?? parameters.get("sslrootcert");
  const chosen = [inString, settings.postgres_tls_mode, settings.mysql_tls_mode];
  const level = TLS_LEVELS.findLast((known) => chosen.includes(known)) ?? (authority ? "verify-full" : "disable");
  const checked = authority === "system" ? "verify-full" : "verify-ca";
  return {
    level: authority && (level === "prefer" || level === "require") ? checked : level,
    ca_file: authority === "system" ? undefined : authority,
    cert_file: parameters.get("sslcert"),
    key_file: parameters.get("sslkey"),
  };
}

function describeEndpoint({ host, port }: Endpoint): string {
  if (host.startsWith("/")) return host;
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

export function serverOf(settings: ServerSettings): Server {
  const parameters = parametersOf(settings);
  const endpoints = endpointsOf(parameters, settings.kind);
  const user = parameters.get("user");
  if (user === undefined) throw invalidConnection("it names no user. Add one");
  const seconds = Number(parameters.get("connect_timeout"));
  return {
    label: `${settings.kind === "postgres" ? "Postgres" : "MySQL"} at ${endpoints.map(describeEndpoint).join(", ")}`,
    endpoints,
    user,
    password: parameters.get("password"),
    database: parameters.get("dbname"),
    tls: tlsOf(settings, parameters),
    connectTimeoutMs: Math.min(settings.timeout_ms, 1000 * (seconds > 0 ? seconds : CONNECT_TIMEOUT_SECONDS)),
    parameters,
  };
}
