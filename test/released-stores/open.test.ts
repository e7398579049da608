import { createReadStream, globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { restore } from "../../db/backup/restore.ts";
import { signIn } from "../../lib/ops/access/sign-in.ts";
import { getCompany } from "../../lib/ops/companies/get.ts";
import { openSecret } from "../../lib/store/companies/secrets.ts";
import { ROOT } from "../support/cli.ts";
import { useNewHome } from "../support/home.ts";
import { createEmptyDatabase } from "../support/postgres.ts";
import { pipelineHandle } from "../support/store.ts";
import { company, contentsOf, SECRET, USER } from "./contents.ts";

const folder = join(ROOT, "test/fixtures/stores");
const releases = globSync("*.tar.zst", { cwd: folder }).map((file) => file.replace(".tar.zst", ""));

test("the first release's store is kept", () => {
  expect(releases).toContain("0.1.0");
});

test.each(releases)("a store made by %s opens whole, and goes on where it was", async (release) => {
  useNewHome();
  const store = await createEmptyDatabase();
  onTestFinished(store.drop);
  await restore(store.sql, createReadStream(join(folder, `${release}.tar.zst`)), expect.unreachable);
  const session = { store, actor: { kind: "command line" } };

  expect(await contentsOf(session)).toMatchObject(JSON.parse(readFileSync(join(folder, `${release}.json`), "utf8")));
  expect(await openSecret(store.sql, (await getCompany(session, { company })).id, SECRET.name)).toBe(SECRET.value);
  expect(await signIn(store, new Headers(), USER)).toHaveLength(1);

  // The approval, the ids, the hashes, the fix and the dead letters must all still be recognised.
  const lots = pipelineHandle(session, company, "lots");
  expect((await lots.run()).counts).toMatchObject({ read: 6, unchanged: 4, rejected: 2, deleted: 0 });
  expect((await lots.status()).openDeadLetters).toBe(1);
  expect(await pipelineHandle(session, company, "totals").run()).toMatchObject({
    status: "succeeded",
    counts: { new: 0, changed: 0, deleted: 0 },
  });
});
