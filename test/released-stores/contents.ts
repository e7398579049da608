import { text } from "node:stream/consumers";
import { listApprovals } from "../../lib/ops/allowlist/list.ts";
import { listAudit } from "../../lib/ops/audit/list.ts";
import { listDeadLetters } from "../../lib/ops/dead-letters/list.ts";
import { listPipelines } from "../../lib/ops/pipelines/list.ts";
import { exportRecords } from "../../lib/ops/records/export.ts";
import { getRecord } from "../../lib/ops/records/get.ts";
import { listRuns } from "../../lib/ops/runs/list.ts";
import { listSecrets } from "../../lib/ops/secrets/list.ts";
import { listSinks } from "../../lib/ops/sinks/list.ts";
import { listUsers } from "../../lib/ops/users/list.ts";
import { wireText } from "../../lib/ops/wire.ts";

export const company = "acme";
export const USER = { email: "admin@example.com", password: "only for this fixture" };
export const SECRET = { name: "ERP_KEY", value: "not a real key" };

/** What a user can see of the store, as the API gives it. Exports stay text, so that every digit is compared. */
export async function contentsOf(session) {
  const pipelines = {};
  for (const { name: pipeline, document, schedule, recordCount } of await listPipelines(session, { company })) {
    const ref = { company, pipeline };
    const records = await text((await exportRecords(session, ref)).bytes);
    const deadLetters = await listDeadLetters(session, { ...ref, status: "all" });
    pipelines[pipeline] = { document, schedule, recordCount, records, deadLetters };
  }
  const history = (id) => getRecord(session, { company, pipeline: "lots", id });
  const contents = {
    changed: await history("a"),
    deleted: await history("gone"),
    runs: await listRuns(session, { company }),
    allowlist: await listApprovals(session, { company }),
    secrets: await listSecrets(session, { company }),
    sinks: (await listSinks(session, { company })).map(({ name, kind, lag }) => ({ name, kind, lag })),
    users: await listUsers(session, {}),
    audit: await listAudit(session, { company }),
    pipelines: Object.entries(pipelines).map(([pipeline, parts]) => ({ pipeline, ...parts })),
  };
  return JSON.parse(wireText(contents));
}
