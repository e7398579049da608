import { acceptDrift } from "../../lib/ops/drift/accept.ts";
import { listDrift } from "../../lib/ops/drift/list.ts";
import type { DriftFlags } from "../commands/pipeline.ts";
import { note, printTable } from "../print.ts";
import { report } from "../report.ts";
import { withSession } from "../session.ts";

/** With `--accept`, it accepts just what it lists. */
export async function showDrift(company: string, pipeline: string, flags: DriftFlags): Promise<void> {
  const { items, total } = await withSession(async (session) => {
    const found = await listDrift(session, { company, pipeline, limit: 1000 });
    if (flags.accept) await acceptDrift(session, { company, pipeline, ids: found.items.map(({ id }) => id) });
    return found;
  });
  report(flags, items, () => {
    if (total === 0) return note("No change waits to be accepted.");
    const rows = items.map(({ kind, path, before, after, runId }) => [
      kind,
      path,
      before.join("|"),
      after.join("|"),
      String(runId),
    ]);
    printTable(["CHANGE", "FIELD", "BEFORE", "AFTER", "RUN"], rows);
  });
  if (flags.accept) note(`Accepted ${items.length}.`);
  if (total > items.length) note(`${total - items.length} more wait.`);
}
