import { randomBytes } from "node:crypto";
import { existsSync, writeFileSync } from "node:fs";
import { mkdir, readdir, rm, rmdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { tryLock, waitForLock } from "../../db/embedded/lock.ts";
import { stop } from "../../db/embedded/postmaster.ts";
import { dropScratchDatabase } from "../../db/scratch.ts";
import { describeError, fileError, type Issue } from "../../lib/base/errors.ts";
import { removeStream, removeTopic } from "../../lib/ops/check/smoke/brokers.ts";
import { SERVER_SETTINGS } from "../../lib/ops/check/smoke/index.ts";

/** What a check can make on a server, by the name of the empty file that says that it did. */
const REMOTE = {
  database: { noun: "Postgres database", setting: "DATABASE_URL", remove: dropScratchDatabase },
  nats: { noun: "NATS stream", setting: SERVER_SETTINGS.nats, remove: removeStream },
  kafka: { noun: "Kafka topic", setting: SERVER_SETTINGS.kafka, remove: removeTopic },
};

/** A folder in the home for all that one check makes. Its lock file is held for as long as that check lives. */
export interface Scratch {
  name: string;
  folder: string;
  /** Notes that something of this name is about to be made on a server. */
  mark(thing: keyof typeof REMOTE): void;
  /** Removes it all, and gives a warning for whatever stays. */
  clear(): Promise<Issue[]>;
}

async function clear(home: string, name: string, lock: Disposable, settings: NodeJS.ProcessEnv): Promise<Issue[]> {
  const folder = join(home, name);
  const warnings: Issue[] = [];
  for (const [thing, { noun, setting, remove }] of Object.entries(REMOTE)) {
    if (!existsSync(join(folder, thing))) continue;
    const address = settings[setting]?.trim();
    const why = address ? await remove(address, name).catch(describeError) : `${setting} is no longer set.`;
    const message = `The ${noun} ${name} could not be removed, so remove it by hand. ${why}`;
    if (why) warnings.push({ code: "CHECK_LEFT_BEHIND", path: null, message });
  }
  await stop(join(folder, "postgres"));
  await rm(folder, { recursive: true, force: true, maxRetries: 10 });
  lock[Symbol.dispose]();
  await rm(`${folder}.lock`, { force: true });
  return warnings;
}

/** Clears up after checks that were killed. One that is still running is left alone. */
export async function clearAbandoned(home: string): Promise<Issue[]> {
  const warnings: Issue[] = [];
  for (const file of await readdir(home).catch(() => [])) {
    const name = /^(rootline_check_[\da-f]{12})\.lock$/.exec(file)?.[1];
    const lock = name && tryLock(join(home, file), "exclusive");
    if (lock) warnings.push(...(await clear(home, name, lock, process.env)));
  }
  return warnings;
}

/** Removes `folder` and those above it up to `top`, as far as they are empty. */
async function removeEmpty(folder: string, top: string): Promise<void> {
  await rmdir(folder).catch(() => {});
  if (folder.length > top.length) await removeEmpty(dirname(folder), top);
}

export async function makeScratch(home: string): Promise<Scratch> {
  const name = `rootline_check_${randomBytes(6).toString("hex")}`;
  const folder = join(home, name);
  const settings = { ...process.env };
  try {
    const firstMade = await mkdir(home, { recursive: true });
    const lock = await waitForLock(`${folder}.lock`, "exclusive");
    await mkdir(folder);
    return {
      name,
      folder,
      mark: (thing) => writeFileSync(join(folder, thing), ""),
      async clear() {
        const warnings = await clear(home, name, lock, settings);
        if (firstMade) await removeEmpty(home, firstMade);
        return warnings;
      },
    };
  } catch (error) {
    throw fileError("write", home, error);
  }
}
