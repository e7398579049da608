import { createMask, type Mask } from "../../base/mask.ts";
import { findCredentials } from "../../interface/credentials.ts";
import type { RestSettings } from "./schema.ts";

/** What a read must not show or pass on: the credentials in its settings, and the tokens that it was given. */
export class RestSecrets {
  values: string[];
  mask: Mask;
  private readonly configured: string[];

  constructor(settings: RestSettings) {
    const { username, password } = settings.auth?.basic ?? {};
    // A user name without a password is an API key.
    const loneUser = username && !password ? [username] : [];
    this.configured = [...findCredentials(settings).map(({ value }) => value.trim()), ...loneUser];
    this.values = this.configured;
    this.mask = createMask(this.values.map((value) => ({ value })));
  }

  /** The token before it is kept too, since a link or an error may still echo it. */
  addToken(token: string): void {
    this.values = [...this.configured, ...this.values.slice(this.configured.length).slice(-1), token];
    this.mask = createMask(this.values.map((value) => ({ value })));
  }
}
