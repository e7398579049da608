import type { Database } from "../../db/open.ts";
import { deriveKey } from "../../lib/base/secret-key.ts";
import { publicUrl } from "../../lib/base/settings.ts";
import { isOpenLocally } from "../../lib/ops/access/local.ts";
import { oidcSettings } from "../../lib/ops/access/oidc-settings.ts";
import { FIRST_USER_HOURS, issueFirstUserCode } from "../../lib/ops/users/add.ts";
import { print } from "../print.ts";
import { trustedProxies } from "./gate/client.ts";

/** Throws now for a setting that would otherwise fail each sign-in. */
export async function checkAccessSettings({ sql }: Database): Promise<void> {
  publicUrl();
  trustedProxies();
  oidcSettings();
  if (!(await isOpenLocally(sql))) deriveKey("sign-in");
}

/** Prints the one-time link, if sign-in is needed and nobody could do it. */
export async function offerFirstUser(store: Database, address: string): Promise<void> {
  const code = await issueFirstUserCode({ store, actor: { kind: "system" } }, {});
  if (code === undefined) return;
  print(`Create the first administrator with this link. It works once, within ${FIRST_USER_HOURS} hours:`);
  print(`  ${publicUrl()?.origin ?? address}/first-user?code=${code}`);
}
