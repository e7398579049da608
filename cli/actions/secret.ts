import { deleteSecret } from "../../lib/ops/secrets/delete.ts";
import { listSecrets } from "../../lib/ops/secrets/list.ts";
import { setSecret } from "../../lib/ops/secrets/set.ts";
import { askSecret } from "../ask-secret.ts";
import type { JsonFlag } from "../flags.ts";
import { note, print, printTable } from "../print.ts";
import { localTime, report } from "../report.ts";
import { withSession } from "../session.ts";

export async function set(company: string, name: string): Promise<void> {
  const value = await askSecret(`Value of ${name}`);
  await withSession((session) => setSecret(session, { company, name, value }));
  print(`Saved. Refer to it as \${secret:${name}}.`);
}

export async function list(company: string, flags: JsonFlag): Promise<void> {
  report(flags, await withSession((session) => listSecrets(session, { company })), (secrets) => {
    if (secrets.length === 0) note(`There are no secrets yet. Set one with: rootline secret set ${company} NAME`);
    else
      printTable(
        ["SECRET", "SET", "BY"],
        secrets.map(({ name, updatedAt, updatedBy }) => [name, localTime(updatedAt), updatedBy]),
      );
  });
}

export async function remove(company: string, name: string): Promise<void> {
  await withSession((session) => deleteSecret(session, { company, name }));
  print(`Deleted ${name}.`);
}
