import type { NatsError } from "nats";
import { describeError, errorCode, RootlineError } from "../../base/errors.ts";
import { networkError } from "../../base/network-error.ts";
import { TransientError } from "../../base/retry.ts";

const LOGIN = "refused the login. Check username and password, token or credentials_file";
const LOST = "closed the connection. Check the server and any proxy or firewall";

/** By the client's error code: our code, and what the server did. */
const REFUSALS: Record<string, [string, string]> = {
  AUTHORIZATION_VIOLATION: ["LOGIN_REFUSED", LOGIN],
  BAD_AUTHENTICATION: ["LOGIN_REFUSED", LOGIN],
  AUTHENTICATION_EXPIRED: ["LOGIN_REFUSED", "says that the credentials have expired. Get new ones"],
  BAD_CREDS: ["LOGIN_REFUSED", "cannot be given credentials_file, which is not a .creds file. Check the path"],
  SERVER_OPT_NA: ["TLS_FAILED", "does not offer TLS. Turn it on there, or remove tls and tls:// here"],
};

const PASSING_FAULTS: Record<string, [string, string]> = {
  CONNECTION_REFUSED: ["CONNECTION_REFUSED", "refused the connection. Check the host and port, and that it is running"],
  TIMEOUT: ["TIMED_OUT", "did not answer in time. Check the server and any firewall"],
  CONNECTION_CLOSED: ["CONNECTION_LOST", LOST],
  DISCONNECT: ["CONNECTION_LOST", LOST],
  503: ["JETSTREAM_UNAVAILABLE", "has no JetStream that answers. Start it with -js, and enable it for this account"],
};

/** A sentence for any failure of the NATS client. `server` is shown as given. */
export function natsError(server: string, error: unknown): RootlineError {
  const target = `NATS at ${server}`;
  const known = networkError(target, error, { ca: "tls.ca_file" });
  if (known) return known;
  // The client rejects with nothing when a server hangs up before its greeting.
  const code = error === undefined ? "DISCONNECT" : (errorCode(error) ?? "");
  const details = { cause: error };
  const apiError = (error as NatsError | undefined)?.api_error;
  if (apiError) {
    const Failure = apiError.code === 503 ? TransientError : RootlineError;
    return new Failure("JETSTREAM_REFUSED", `${target} refused a request: ${apiError.description}.`, details);
  }
  const refusal = REFUSALS[code];
  if (refusal) return new RootlineError(refusal[0], `${target} ${refusal[1]}.`, details);
  const fault = PASSING_FAULTS[code];
  if (fault) return new TransientError(fault[0], `${target} ${fault[1]}.`, details);
  if (code === "PERMISSIONS_VIOLATION") {
    const message = `${target} denied a request (${describeError(error)}). Give this user that permission.`;
    return new RootlineError("PERMISSION_DENIED", message, details);
  }
  return new RootlineError("NATS_FAILED", `${target} failed: ${describeError(error)}.`, details);
}
