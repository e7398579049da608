import { createCompany } from "../../lib/ops/companies/create.ts";
import { deleteCompany } from "../../lib/ops/companies/delete.ts";
import { listCompanies } from "../../lib/ops/companies/list.ts";
import type { JsonFlag } from "../flags.ts";
import { note, print, printTable } from "../print.ts";
import { report } from "../report.ts";
import { withSession } from "../session.ts";

export async function create(slug: string, flags: JsonFlag & { name?: string }): Promise<void> {
  const company = await withSession((session) => createCompany(session, { slug, name: flags.name }));
  report(flags, company, () => print(`Created ${slug}. Next: rootline pipeline add ${slug} INTERFACE_FILE --approve`));
}

export async function list(flags: JsonFlag): Promise<void> {
  report(flags, await withSession((session) => listCompanies(session, {})), (companies) => {
    if (companies.length === 0) note("There are no companies yet. Create one with: rootline company create NAME");
    else
      printTable(
        ["COMPANY", "NAME"],
        companies.map(({ slug, name, isSample }) => [slug, isSample ? `${name} (sample)` : name]),
      );
  });
}

export async function remove(company: string, { confirm }: { confirm: string }): Promise<void> {
  await withSession((session) => deleteCompany(session, { company, confirm }));
  print(`Deleted ${company}.`);
}
