import { RETENTION_SUBJECTS } from "../../lib/interface/retention.ts";
import { getRetention, setRetention } from "../../lib/ops/retention/retention.ts";
import type { RetentionFlags } from "../commands/retention.ts";
import { note, printTable } from "../print.ts";
import { localTime, report } from "../report.ts";
import { withSession } from "../session.ts";

export async function retention(company: string, flags: RetentionFlags): Promise<void> {
  const given = { versions: flags.versions, dead_letters: flags.deadLetters, runs: flags.runs };
  const changes = Object.entries(given).filter(([, limits]) => limits !== undefined);
  const result = await withSession(async (session) => {
    const before = await getRetention(session, { company });
    if (changes.length === 0) return before;
    return setRetention(session, { company, ...before.policy, ...Object.fromEntries(changes) });
  });
  report(flags, result, ({ policy, appliedAt, removed }) => {
    const counts = { versions: removed?.versions, dead_letters: removed?.deadLetters, runs: removed?.runs };
    printTable(
      ["WHAT", "MAX AGE", "MAX COUNT", "LAST REMOVED"],
      RETENTION_SUBJECTS.map((subject) => [
        subject.replace("_", " "),
        policy[subject]?.max_age ?? "none",
        policy[subject]?.max_count?.toLocaleString("en") ?? "none",
        counts[subject] ?? 0,
      ]),
    );
    if (Object.keys(policy).length === 0) note("Retention is off, so everything is kept.");
    else note(`A runner applies it every hour${appliedAt ? `, last at ${localTime(appliedAt)}` : ""}.`);
  });
}
