import { randomBytes } from "node:crypto";
import { expect, onTestFinished, test } from "vitest";
import { createScratchDatabase, dropScratchDatabase } from "../../db/scratch.ts";
import { useSession } from "../support/store.ts";

const session = useSession();
const newName = () => `scratch_${randomBytes(6).toString("hex")}`;

test("a user who may not create a database gets none, so that the check falls back to the embedded server", async () => {
  const user = newName();
  await session.store.sql.unsafe(`create role ${user} login password 'p'`);
  const url = Object.assign(new URL(session.store.url), { username: user, password: "p" }).href;
  expect(await createScratchDatabase(url, newName(), () => {})).toBeUndefined();
});

test("a URL that leads back to the real store whatever its path is refused", async () => {
  const { url } = session.store;
  const name = newName();
  onTestFinished(() => dropScratchDatabase(url, name));
  const pinned = `${url}?database=${new URL(url).pathname.slice(1)}`;
  await expect(createScratchDatabase(pinned, name, () => {})).rejects.toThrow("leads to one database");
});
