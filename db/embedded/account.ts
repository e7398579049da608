import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname } from "node:path";

export interface Account {
  uid: number;
  gid: number;
}

const NOBODY: Account = { uid: 65534, gid: 65534 };

/** Postgres refuses to run as root, so root runs it as the owner of its data, or else as `nobody`. */
export function serverAccount(dataFolder: string): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const { uid, gid } = existsSync(dataFolder) ? statSync(dataFolder) : NOBODY;
  return uid === 0 ? NOBODY : { uid, gid };
}

/** Whether the server's account may enter a folder and every folder above it. */
export function canEnter(account: Account | undefined, folder: string): boolean {
  if (!account) return true;
  const path = realpathSync(folder);
  const { mode, uid, gid } = statSync(path);
  const searchBit = uid === account.uid ? 0o100 : gid === account.gid ? 0o010 : 0o001;
  return (mode & searchBit) !== 0 && (dirname(path) === path || canEnter(account, dirname(path)));
}
