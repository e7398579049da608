import { z } from "zod";
import type { TlsSettings } from "../base/tls-files.ts";
import { nonBlank, rules } from "./fields.ts";

const tlsFile = nonBlank("TLS_FILE_EMPTY").optional();

export const tlsBlock = z
  .strictObject({
    ca_file: tlsFile.describe("A PEM file of the authorities to trust, in place of the public ones."),
    cert_file: tlsFile.describe("A PEM file of the client certificate, for a server that asks for one."),
    key_file: tlsFile.describe("A PEM file of the client certificate's key, without a passphrase."),
  })
  .check(
    rules<TlsSettings>(({ cert_file, key_file }, report) => {
      if ((cert_file === undefined) === (key_file === undefined)) return;
      const missing = cert_file === undefined ? "cert_file" : "key_file";
      report("TLS_KEY_PAIR_INCOMPLETE", [missing], "It is missing. cert_file and key_file go together.");
    }),
  )
  .optional()
  .describe("Turns TLS on, with the server's certificate verified. An empty block trusts the public authorities.");

/** Pointers to the files of a `tls` block, from the object that holds it. */
export const TLS_FILE_POINTERS = ["/tls/ca_file", "/tls/cert_file", "/tls/key_file"];

export interface NatsSettings {
  servers: string[];
  username?: string;
  password?: string;
  token?: string;
  credentials_file?: string;
  tls?: TlsSettings;
}

/** The keys of `NatsSettings`, to spread into a schema that is also checked with `natsLoginRules`. */
export const natsFields = {
  servers: z
    .array(nonBlank("NATS_SERVER_EMPTY"))
    .refine((servers) => servers.length > 0, {
      message: "It is empty. List a server, such as nats://localhost:4222.",
      params: { code: "NATS_SERVERS_REQUIRED" },
    })
    .describe("The servers to try in order, each as nats://host:port, or tls://host:port to insist on TLS."),
  username: nonBlank("NATS_USERNAME_EMPTY").optional().describe("The user to log in as, with password."),
  password: z.string().optional().describe("The user's password."),
  token: nonBlank("NATS_TOKEN_EMPTY").optional().describe("A token to log in with."),
  credentials_file: nonBlank("NATS_CREDENTIALS_FILE_EMPTY").optional().describe("A .creds file to log in with."),
  tls: tlsBlock,
};

export const NATS_FILE_POINTERS = ["/credentials_file", ...TLS_FILE_POINTERS];

export const natsLoginRules = rules<NatsSettings>((settings, report) => {
  if (settings.password !== undefined && settings.username === undefined) {
    report("NATS_USERNAME_REQUIRED", ["username"], "It is missing. A password needs a username.");
  }
  const [first, ...others] = (["username", "token", "credentials_file"] as const).filter((key) => key in settings);
  for (const key of others) report("NATS_LOGIN_CONFLICT", [key], `${first} is also set. Keep one way to log in.`);
});
