import { z } from "zod";
import type { Sql } from "../../../db/connect.ts";
import { type LoggedEntry, selectAuditEntries } from "../../store/access/audit-log.ts";
import { label } from "../inputs.ts";
import { loadPage, type Page, pageFields } from "../page.ts";
import { companyVerb, installationVerb } from "../verb.ts";

const input = z.strictObject({
  q: label(200).optional().describe("Only entries whose actor, action or subject holds this text, in any letter case."),
  search: label(200).optional().describe("Another name for `q`."),
  ...pageFields,
});

function loadEntries(
  sql: Sql,
  { q, search, ...page }: z.output<typeof input>,
  companyId?: number,
): Promise<Page<LoggedEntry>> {
  return loadPage(
    page,
    (cursor, limit) => selectAuditEntries(sql, { companyId, search: q ?? search }, cursor, limit),
    ({ id }) => id,
  );
}

export const listAudit = companyVerb({
  name: "audit.list",
  summary: "List who changed what in a company, newest first.",
  needs: "admin",
  input,
  run: ({ sql, company }, request) => loadEntries(sql, request, company.id),
});

export const listInstallationAudit = installationVerb({
  name: "audit.list_all",
  summary: "List who changed what in the installation and all its companies, newest first.",
  needs: "administrator",
  input,
  run: ({ sql }, request) => loadEntries(sql, request),
});
