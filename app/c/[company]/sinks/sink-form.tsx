"use client";

import { type ReactNode, useState } from "react";
import type { Sink } from "../../../../lib/ops/sinks/list.ts";
import { whyNotJson } from "../../../../lib/record/exact-json.ts";
import { ButtonLink } from "../../../_kit/button.tsx";
import { Checkbox, Field, Form, FormButtons, SelectField, Submit, TextField } from "../../../_kit/form.tsx";
import { visible } from "../../../_kit/format.ts";
import { JsonEditor } from "../../../_kit/json-editor.tsx";
import { useLeaveWarning } from "../../../_kit/leave-warning.ts";
import { companyPath, sinkPath } from "../../../_kit/paths.ts";
import { type Result, refusal } from "../../../_kit/result.ts";
import { saveSinkAction } from "./actions.ts";
import { KIND_FORMS, type Kind, mainFields, mainKeys, otherKeys } from "./kinds.ts";

interface SinkFormProps {
  company: string;
  pipelines: string[];
  /** Of the sink to change. */
  document?: Sink["document"];
}

function whyNotAnObject(text: string): string | undefined {
  try {
    return JSON.parse(text)?.constructor === Object ? undefined : "It must be a JSON object, in braces.";
  } catch {
    return whyNotJson(text);
  }
}

function MainFields({ kind, document }: { kind: Kind; document?: Sink["document"] }): ReactNode {
  return mainFields(kind).map(({ key, label, hint, type }) => {
    const value = document?.[key] ?? "";
    if (type === "switch")
      return <Checkbox key={key} name={key} label={`${label}: ${hint}`} defaultChecked={value === true} />;
    return (
      <TextField
        key={key}
        name={key}
        {...{ label, hint }}
        {...(type === "secret" &&
          !String(value).startsWith("${") && { type: "password", autoComplete: "new-password" })}
        className="font-mono"
        defaultValue={[value].flat().join(", ")}
      />
    );
  });
}

export function SinkForm({ company, pipelines, document }: SinkFormProps): ReactNode {
  const [kind, setKind] = useState((document?.kind ?? "nats") as Kind);
  const [others, setOthers] = useState(otherKeys(kind, document ?? {}));
  const [isEdited, setEdited] = useState(false);
  useLeaveWarning(isEdited);
  const route = (document?.pipelines ?? []) as string[];

  async function save(form: FormData): Promise<Result> {
    const text = others.trim() || "{}";
    const message = whyNotAnObject(text);
    if (message) return refusal({ message, issues: [{ code: "INVALID_JSON", path: "/others", message }] });
    const head = { name: String(form.get("name")).trim(), kind, pipelines: form.getAll("pipelines") };
    return saveSinkAction(company, { ...JSON.parse(text), ...head, ...mainKeys(kind, form) }, document !== undefined);
  }

  return (
    <Form action={save} onChange={() => setEdited(true)} className="flex max-w-2xl flex-col gap-4 p-4">
      <div className="grid gap-4 sm:grid-cols-2">
        <TextField name="name" label="Name" defaultValue={document?.name} readOnly={document !== undefined} />
        <SelectField name="kind" label="Kind" value={kind} onChange={(event) => setKind(event.target.value as Kind)}>
          {Object.entries(KIND_FORMS).map(([value, { label }]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </SelectField>
      </div>
      <MainFields key={kind} kind={kind} document={document} />
      <fieldset className="flex flex-col gap-1.5">
        <legend className="mb-1.5 font-medium">Pipelines and merges</legend>
        <div className="flex flex-wrap gap-x-5 gap-y-2">
          {[...new Set([...pipelines, ...route])].map((name) => (
            <Checkbox
              key={name}
              name="pipelines"
              value={name}
              label={visible(name)}
              defaultChecked={route.includes(name)}
            />
          ))}
        </div>
        <p className="text-xs text-muted">With none ticked it gets all, also those that are added later.</p>
      </fieldset>
      <Field name="others" label="Other settings" hint={`As JSON, such as ${KIND_FORMS[kind].others}.`}>
        {(control) => <JsonEditor {...control} framed value={others} onChange={setOthers} />}
      </Field>
      <FormButtons>
        <Submit>{document ? "Save" : "Add sink"}</Submit>
        <ButtonLink href={document ? sinkPath(company, document.name) : companyPath(company, "/sinks")}>
          Cancel
        </ButtonLink>
      </FormButtons>
    </Form>
  );
}
