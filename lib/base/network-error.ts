import { errorCode, RootlineError } from "./errors.ts";
import { TransientError } from "./retry.ts";

/** What the caller's settings are named, so that a message can say which one to change. */
export interface NetworkSettings {
  ca?: string;
  timeout?: string;
}

interface Fault {
  code: string;
  causes: RegExp;
  transient: boolean;
  explain(settings: NetworkSettings): string;
}

const FAULTS: Fault[] = [
  {
    code: "HOST_UNKNOWN",
    causes: /^(?:ENOTFOUND|EAI_NONAME|EAI_NODATA)$/,
    transient: true,
    explain: () => "the host name is not known. Check its spelling and this machine's DNS",
  },
  {
    code: "HOST_UNKNOWN",
    causes: /^(?:EAI_AGAIN|EAI_FAIL|ESERVFAIL)$/,
    transient: true,
    explain: () => "the host name could not be looked up. Check its spelling and this machine's DNS",
  },
  {
    code: "CONNECTION_REFUSED",
    causes: /^ECONNREFUSED$/,
    transient: true,
    explain: () => "the connection was refused. Check the host and port, and that the server is running",
  },
  {
    code: "HOST_UNREACHABLE",
    causes: /^(?:EHOSTUNREACH|ENETUNREACH|EHOSTDOWN|ENETDOWN|EADDRNOTAVAIL)$/,
    transient: true,
    explain: () => "there is no route to the host. Check the address, the network and any VPN",
  },
  {
    code: "CONNECTION_LOST",
    causes: /^(?:ECONNRESET|ECONNABORTED|EPIPE|UND_ERR_SOCKET|UND_ERR_RES_CONTENT_LENGTH_MISMATCH)$/,
    transient: true,
    explain: () => "the connection closed before the answer was complete. Check the server and any proxy or firewall",
  },
  {
    code: "TIMED_OUT",
    causes: /^(?:ETIMEDOUT|UND_ERR_(?:CONNECT|HEADERS|BODY)_TIMEOUT)$/,
    transient: true,
    explain: ({ timeout }) =>
      `it did not answer in time. Check the server and any firewall${timeout ? `, or raise ${timeout}` : ""}`,
  },
  {
    code: "CERTIFICATE_EXPIRED",
    causes: /^CERT_HAS_EXPIRED$/,
    transient: false,
    explain: () => "its certificate has expired. Have it renewed, or check this machine's clock",
  },
  {
    code: "CERTIFICATE_NOT_YET_VALID",
    causes: /^CERT_NOT_YET_VALID$/,
    transient: false,
    explain: () => "its certificate is not valid yet. Check this machine's clock",
  },
  {
    code: "CERTIFICATE_WRONG_HOST",
    causes: /^(?:ERR_TLS_CERT_ALTNAME_INVALID|HOSTNAME_MISMATCH)$/,
    transient: false,
    explain: () => "its certificate is for another host name. Use the name that the certificate was issued for",
  },
  {
    code: "CERTIFICATE_UNTRUSTED",
    causes: /SELF_SIGNED_CERT|^UNABLE_TO_(?:GET_ISSUER_CERT|VERIFY_LEAF)|^CERT_(?:UNTRUSTED|SIGNATURE_FAILURE)$/,
    transient: false,
    explain: ({ ca = "NODE_EXTRA_CA_CERTS" }) =>
      `its certificate is self-signed or from an authority that is not trusted here. Name that authority's PEM file in ${ca}`,
  },
  {
    code: "CERTIFICATE_INVALID",
    causes: /^(?:CERT_|INVALID_(?:CA|PURPOSE)$|PATH_LENGTH_EXCEEDED$)/,
    transient: false,
    explain: () => "its certificate is revoked, damaged or not meant for a server. Have it issued again",
  },
  {
    code: "TLS_FAILED",
    causes: /^(?:ERR_SSL_(?:WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG)|EPROTO)$/,
    transient: false,
    explain: () => "it did not answer with TLS. Check the port, and whether the server uses TLS on it",
  },
  {
    code: "TLS_FAILED",
    causes: /^ERR_(?:SSL|TLS)_/,
    transient: false,
    explain: () =>
      "the TLS handshake failed. Check that it offers TLS 1.2 or later, and whether it wants a client certificate",
  },
];

/** The codes of an error and of those that it wraps, since client libraries bury the system's error. */
function codesOf(error: unknown, depth = 0): string[] {
  if (!(error instanceof Error) || depth > 5) return [];
  const wrapped: unknown[] = error instanceof AggregateError ? error.errors : [error.cause];
  return [errorCode(error) ?? "", ...wrapped.flatMap((inner) => codesOf(inner, depth + 1))];
}

/**
 * A sentence for a failure of DNS, TCP or TLS, or undefined for any other error. It is a `TransientError` where a retry
 * may help. `target` is shown as given, as in "Cannot reach db.plant:5432", so it must hold no secret.
 */
export function networkError(
  target: string,
  error: unknown,
  settings: NetworkSettings = {},
): RootlineError | undefined {
  if (error instanceof RootlineError) return error;
  const codes = codesOf(error);
  const fault = FAULTS.find(({ causes }) => codes.some((code) => causes.test(code)));
  if (!fault) return undefined;
  const Failure = fault.transient ? TransientError : RootlineError;
  return new Failure(fault.code, `Cannot reach ${target}: ${fault.explain(settings)}.`, { cause: error });
}
