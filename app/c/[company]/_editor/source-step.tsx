"use client";

import { Database, FileUp, Globe, Inbox, Radio, ScanSearch } from "lucide-react";
import type { ReactNode } from "react";
import { describeLimit, REQUEST_LIMITS } from "../../../../lib/base/request-limits.ts";
import { Button } from "../../../_kit/button.tsx";
import { useHydrated } from "../../../_kit/hydrated.ts";
import { Section } from "../../../_kit/layout.tsx";
import { RefusalNotice } from "../../../_kit/notice.tsx";
import { FileDrop } from "../_parts/file-drop.tsx";
import { type Draft, kindOf, readsFiles } from "./draft.ts";
import { FORM_GRID, SchemaFields } from "./schema-form.tsx";
import type { FormSchemas } from "./schemas.ts";
import type { Editing } from "./use-editing.ts";

const KINDS = [
  { kind: "file", label: "File", Icon: FileUp, hint: "An upload or a folder" },
  { kind: "rest", label: "URL", Icon: Globe, hint: "An API, a feed or a file" },
  { kind: "db", label: "Database", Icon: Database, hint: "Postgres, MySQL, SQLite" },
  { kind: "stream", label: "Stream", Icon: Radio, hint: "Kafka or NATS" },
  { kind: "push", label: "Push", Icon: Inbox, hint: "Records sent by HTTP" },
];

/** Keys that only label the records, and are left to the JSON view. */
const METADATA_KEYS = ["content_type", "filename"];

export function KindPicker({ draft, onPick }: { draft: Draft; onPick(kind: string): void }): ReactNode {
  return (
    <fieldset aria-label="Kind of source" disabled={!useHydrated()} className="grid grid-cols-3 gap-2 sm:grid-cols-5">
      {KINDS.map(({ kind, label, Icon, hint }) => (
        <label
          key={kind}
          className="relative flex flex-col gap-0.5 rounded-lg border bg-surface px-3 py-2.5 hover:border-edge has-checked:border-accent has-checked:bg-accent-soft has-focus-visible:outline-2 has-focus-visible:outline-accent"
        >
          <input
            type="radio"
            name="kind"
            checked={kindOf(draft) === kind}
            onChange={() => onPick(kind)}
            className="absolute inset-0 size-full cursor-pointer opacity-0"
          />
          <span className="flex items-center gap-2 font-medium">
            <Icon /> {label}
          </span>
          <span className="text-xs text-muted max-lg:hidden">{hint}</span>
        </label>
      ))}
    </fieldset>
  );
}

function Drop({ company, editing: { draft, takeUpload } }: { company: string; editing: Editing }): ReactNode {
  const upload = draft.get("/driver/upload");
  const formats = `CSV, JSON, JSON Lines, Excel, XML, Parquet, Avro or Arrow, also compressed. Up to ${describeLimit(REQUEST_LIMITS.upload)}.`;
  return (
    <FileDrop<{ name: string }>
      company={company}
      compact={readsFiles(draft)}
      title={upload ? String(upload) : "Drop a file here, or choose one"}
      hint={upload ? "Drop or choose another file to take its place." : formats}
      onDone={({ name }) => takeUpload(name)}
    />
  );
}

interface SourceStepProps {
  company: string;
  editing: Editing;
  schemas: FormSchemas;
}

export function SourceStep({ company, editing, schemas }: SourceStepProps): ReactNode {
  const { draft, inspection, inspect } = editing;
  const kind = kindOf(draft);
  const schema = Object.hasOwn(schemas.drivers, kind) ? schemas.drivers[kind] : undefined;
  const canInspect = kind === "file" ? readsFiles(draft) : kind !== "push" && kind !== "merge";
  const action = canInspect && (
    <Button
      variant={editing.showsAll ? "secondary" : "primary"}
      small={editing.showsAll}
      busy={inspection.busy}
      onClick={inspect}
    >
      <ScanSearch /> {inspection.busy ? "Reading…" : inspection.value ? "Read it again" : "Read the source"}
    </Button>
  );
  return (
    <Section title="Source" actions={editing.showsAll && action}>
      <div className="flex flex-col gap-4">
        {kind === "file" && <Drop company={company} editing={editing} />}
        {kind === "push" && <p className="text-muted">Once it is added, its page shows where to send records.</p>}
        {schema && (
          <div key={editing.epoch} className={FORM_GRID}>
            <SchemaFields
              draft={draft}
              pointer="/driver"
              schema={schema}
              omit={["upload", ...METADATA_KEYS]}
              more={
                kind === "file" && !readsFiles(draft) ? "Read a path on the server, and more settings" : "More settings"
              }
            />
          </div>
        )}
        {["rest", "db", "stream"].includes(kind) && (
          <p className="text-xs text-muted">
            A password, key or token that you type here becomes one of the company's secrets when you save.
          </p>
        )}
        {inspection.refusal && <RefusalNotice refusal={inspection.refusal} />}
        {!editing.showsAll && action && <div>{action}</div>}
      </div>
    </Section>
  );
}
