"use client";

import type { ReactNode } from "react";
import type { PlainJson } from "../../../../lib/record/exact-json.ts";
import { SelectField } from "../../../_kit/form.tsx";
import { Section } from "../../../_kit/layout.tsx";
import { kindOf } from "./draft.ts";
import { FORM_GRID, SchemaFields } from "./schema-form.tsx";
import type { FormSchemas } from "./schemas.ts";
import type { Editing } from "./use-editing.ts";

const RHYTHMS: Record<string, { label: string; keys: string[]; starter(): PlainJson | undefined }> = {
  none: { label: "On demand", keys: [], starter: () => undefined },
  every: { label: "At an interval", keys: ["every"], starter: () => ({ every: "1h" }) },
  cron: {
    label: "At set times (cron)",
    keys: ["cron", "timezone"],
    starter: () => ({ cron: "0 6 * * *", timezone: Intl.DateTimeFormat().resolvedOptions().timeZone }),
  },
  continuous: { label: "Continuously", keys: [], starter: () => ({ continuous: true }) },
};

const SOON_MS = 5000;

function describeTime(at: Date): string {
  if (at.getTime() - Date.now() < SOON_MS) return "Now";
  const seconds = at.getSeconds() > 0 && at.getTime() - Date.now() < 300_000 ? "2-digit" : undefined;
  const day = { weekday: "short", day: "numeric", month: "short" } as const;
  return at.toLocaleString(undefined, {
    ...day,
    hour: "2-digit",
    minute: "2-digit",
    second: seconds,
    timeZoneName: "short",
  });
}

export function ScheduleStep({ editing, schemas }: { editing: Editing; schemas: FormSchemas }): ReactNode {
  const { schedule, rhythm, setRhythm, draft, review } = editing;
  const offered = Object.keys(RHYTHMS).filter(
    (name) => name !== "continuous" || name === rhythm || kindOf(draft) === "stream",
  );
  const keys = RHYTHMS[rhythm]?.keys ?? [];
  return (
    <Section title="Schedule">
      <div className={FORM_GRID}>
        <SelectField
          name="schedule/continuous"
          label="Run it"
          issues={schedule.issues.map((issue) =>
            issue.path === "/schedule" ? { ...issue, path: "/schedule/continuous" } : issue,
          )}
          value={rhythm}
          onChange={({ target }) => {
            setRhythm(target.value);
            schedule.set("/schedule", RHYTHMS[target.value]?.starter());
          }}
        >
          {offered.map((name) => (
            <option key={name} value={name}>
              {RHYTHMS[name]?.label}
            </option>
          ))}
        </SelectField>
        {keys.length > 0 && (
          <SchemaFields
            key={rhythm}
            draft={schedule}
            pointer="/schedule"
            schema={{ ...schemas.schedule, required: keys }}
            omit={["every", "cron", "timezone"].filter((key) => !keys.includes(key))}
            more="More settings"
          />
        )}
      </div>
      {rhythm !== "none" && review && review.nextRuns.length > 0 && (
        <div className="mt-4 flex flex-wrap items-center gap-2">
          <span className="text-muted">Next runs</span>
          <ol aria-label="Next runs" className="flex flex-wrap gap-2">
            {review.nextRuns.map((at) => (
              <li key={at.getTime()} className="rounded-md bg-sunken px-2 py-1">
                {describeTime(at)}
              </li>
            ))}
          </ol>
        </div>
      )}
    </Section>
  );
}
