"use client";

import { type ReactNode, useState } from "react";
import { Button } from "../../../_kit/button.tsx";
import { JsonEditor } from "../../../_kit/json-editor.tsx";
import { PageHeader, Section } from "../../../_kit/layout.tsx";
import { useLeaveWarning } from "../../../_kit/leave-warning.ts";
import { IssueList } from "../../../_kit/notice.tsx";
import { companyPath, pipelinePath } from "../../../_kit/paths.ts";
import { kindOf, syntaxProblem } from "./draft.ts";
import { FieldsStep } from "./fields-step.tsx";
import { PreviewSection } from "./preview-section.tsx";
import { SaveBar } from "./save-bar.tsx";
import { ScheduleStep } from "./schedule-step.tsx";
import { FORM_GRID } from "./schema-form.tsx";
import type { FormSchemas } from "./schemas.ts";
import { Setting } from "./setting.tsx";
import { KindPicker, SourceStep } from "./source-step.tsx";
import { ContractChangeNotice, IdChangeWarning } from "./stored-records.tsx";
import { type Editing, type Start, useEditing } from "./use-editing.ts";

function JsonView({ editing: { text, setText, review, saving } }: { editing: Editing }): ReactNode {
  const problem = syntaxProblem(text);
  const found = [...(review?.issues ?? []), ...(saving.refusal?.issues ?? [])];
  const issues = found.filter(({ path }) => !path?.startsWith("/schedule"));
  return (
    <Section flush title="Interface" description="The same as in the form.">
      <JsonEditor aria-label="Interface as JSON" value={text} onChange={setText} marks={problem ? [problem] : issues} />
      <div role="status" className="border-t px-4 py-2 text-bad empty:hidden">
        {problem ? problem.message : issues.length > 0 && <IssueList issues={issues} />}
      </div>
    </Section>
  );
}

function NameStep({ editing: { draft }, schemas }: { editing: Editing; schemas: FormSchemas }): ReactNode {
  return (
    <Section title="Name">
      <div className={FORM_GRID}>
        {["name", "version"].map((key) => (
          <Setting key={key} draft={draft} pointer={`/${key}`} schema={schemas.contract.properties?.[key] ?? {}} />
        ))}
      </div>
    </Section>
  );
}

interface EditorProps extends Start {
  schemas: FormSchemas;
  recordCount?: number;
  /** Sections of the page's own, above the buttons. */
  children?: ReactNode;
}

/** Adds a pipeline, or edits one. */
export function PipelineEditor({ schemas, recordCount = 0, children, ...start }: EditorProps): ReactNode {
  const { company, pipeline } = start;
  const editing = useEditing(start);
  const { draft, preview, showsAll } = editing;
  useLeaveWarning(editing.hasChanges);
  const [isJson, setJson] = useState(false);
  const hasSource = !["push", "merge"].includes(kindOf(draft));
  const overview = { label: "Overview", href: companyPath(company) };
  const back = pipeline ? pipelinePath(company, pipeline) : overview.href;
  const step = { editing, schemas };
  // The scroll margin keeps a focused control clear of the bar with the buttons.
  return (
    <div className="flex max-w-5xl flex-col gap-4 **:scroll-mb-28">
      <PageHeader
        trail={pipeline ? [overview, { label: pipeline, href: back }] : [overview]}
        title={pipeline ? `Edit ${pipeline}` : "Add a pipeline"}
        actions={
          <Button disabled={syntaxProblem(editing.text) !== undefined} onClick={() => setJson(!isJson)}>
            {isJson ? "Edit in the form" : "Edit as JSON"}
          </Button>
        }
      />
      {isJson ? (
        <JsonView editing={editing} />
      ) : (
        <>
          {!pipeline && <KindPicker draft={draft} onPick={editing.pickKind} />}
          <SourceStep company={company} {...step} />
          {showsAll && <FieldsStep key={pipeline ?? editing.epoch} {...step} />}
        </>
      )}
      {showsAll && (
        <>
          {start.text && <IdChangeWarning editing={editing} stored={start.text} recordCount={recordCount} />}
          <ContractChangeNotice editing={editing} />
          {hasSource && (
            <PreviewSection
              preview={preview}
              isStale={!editing.isPreviewFresh}
              fromTop={editing.fromTop}
              onStart={editing.startPreview}
            />
          )}
          {!isJson && <NameStep {...step} />}
          {kindOf(draft) !== "push" && <ScheduleStep {...step} />}
          {children}
          <SaveBar editing={editing} isNew={!pipeline} back={back} />
        </>
      )}
    </div>
  );
}
