"use client";

import type { ReactNode } from "react";
import type { PlainJson } from "../../../../lib/record/exact-json.ts";
import { parsePointer } from "../../../../lib/record/pointer.ts";
import { Checkbox, Field, SelectField, TextField } from "../../../_kit/form.tsx";
import type { Draft } from "./draft.ts";
import type { FormSchema } from "./schemas.ts";

export interface SettingProps {
  draft: Draft;
  pointer: string;
  schema: FormSchema;
}

const SPELLINGS: Record<string, string> = { ms: "(ms)", oauth2: "OAuth 2", mysql: "MySQL", auth: "authentication" };
/** These apply whether or not they are set, so their tick must not read as on or off. */
const ALWAYS_ON = /\/(?:retry|pool)$/;
const ACRONYMS = /^(?:url|tls|ca|api|sasl|nats|mvp)$/;
const HIDDEN_VALUE = /\/(?:password|token|client_secret|api_key\/value)$/;
const MANY_LINES = /\/(?:query|body)$/;
/** Where a key's own description also speaks of the command line. */
const HINTS: Record<string, string> = {
  "/driver/input": "A file on the server, or a glob such as drop/*.csv for a drop folder.",
};

export function labelOf(pointer: string): string {
  const words = (parsePointer(pointer).at(-1) ?? "").split("_");
  const label = words.map((word) => SPELLINGS[word] ?? (ACRONYMS.test(word) ? word.toUpperCase() : word)).join(" ");
  return ALWAYS_ON.test(pointer) ? `Own ${label} settings` : label.charAt(0).toUpperCase() + label.slice(1);
}

/** How a value that is no string is typed, and read back. */
interface Spelling {
  write(value: PlainJson): string;
  read(text: string): PlainJson;
  lines?: string;
}

function linesOf(text: string): string[] {
  return text.split("\n").flatMap((line) => line.trim() || []);
}

function pairOf(line: string): [string, string] {
  const [name = "", ...value] = line.split(":");
  return [name.trim(), value.join(":").trim()];
}

const NUMBER: Spelling = {
  write: String,
  read: (text) => (/^\s*\d{1,15}(?:\.\d+)?\s*$/.test(text) ? Number(text) : text),
};
const LIST: Spelling = { write: (value) => [value].flat().join("\n"), read: linesOf, lines: "One on each line." };
const PAIRS: Spelling = {
  write: (value) =>
    Object.entries(value ?? {})
      .map((pair) => pair.join(": "))
      .join("\n"),
  read: (text) => Object.fromEntries(linesOf(text).map(pairOf)),
  lines: 'One "Name: value" on each line.',
};

function spellingOf({ type, items, anyOf, additionalProperties: values }: FormSchema): Spelling | undefined {
  if (type === "integer" || type === "number" || anyOf?.some((option) => option.type === "integer")) return NUMBER;
  if (items?.type === "string") return LIST;
  return values && values.type === "string" ? PAIRS : undefined;
}

export function Choice({
  draft,
  pointer,
  schema,
  onChange,
}: SettingProps & { onChange?(value: string): void }): ReactNode {
  const value = String(draft.get(pointer) ?? schema.default ?? "");
  const options = [...new Set([...(schema.default === undefined ? [""] : []), ...(schema.enum ?? []), value])];
  return (
    <SelectField
      name={pointer.slice(1)}
      label={labelOf(pointer)}
      hint={schema.description}
      issues={draft.issues}
      value={value}
      onChange={({ target }) => {
        draft.set(pointer, target.value || undefined);
        onChange?.(target.value);
      }}
    >
      {options.map((option) => (
        <option key={option} value={option}>
          {option || "Not set"}
        </option>
      ))}
    </SelectField>
  );
}

interface SwitchProps extends SettingProps {
  isOn: boolean;
  onChange(isOn: boolean): void;
}

export function Switch({ draft, pointer, schema, isOn, onChange }: SwitchProps): ReactNode {
  const errors = draft.issues.filter(({ path }) => path === pointer).map(({ message }) => message);
  return (
    <div className="col-span-full flex flex-col gap-0.5">
      <Checkbox
        label={<span className="font-medium">{labelOf(pointer)}</span>}
        checked={isOn}
        onChange={({ target }) => onChange(target.checked)}
      />
      <p className="pl-6 text-xs text-muted">{schema.description}</p>
      {errors.length > 0 && <p className="pl-6 text-xs text-bad">{errors.join(" ")}</p>}
    </div>
  );
}

/** The control for one value. One that is no string keeps its own text, as "0." or a last empty line is no value yet. */
export function Setting(props: SettingProps): ReactNode {
  const { draft, pointer, schema } = props;
  const value = draft.get(pointer);
  if (schema.enum) return <Choice {...props} />;
  if (schema.type === "boolean") {
    const set = (isOn: boolean): void => draft.set(pointer, isOn === (schema.default ?? false) ? undefined : isOn);
    return <Switch {...props} isOn={(value ?? schema.default) === true} onChange={set} />;
  }
  const spelling = spellingOf(schema);
  const hint = [HINTS[pointer] ?? schema.description, spelling?.lines].filter(Boolean).join(" ");
  const field = { name: pointer.slice(1), label: labelOf(pointer), hint, issues: draft.issues };
  if (!spelling && schema.type !== "string") {
    const text = value === undefined ? "Set it in the JSON view" : "It is set. Edit it in the JSON view";
    return <TextField {...field} readOnly value={text} className="text-muted" />;
  }
  const control = {
    ...(spelling ? { defaultValue: value === undefined ? "" : spelling.write(value) } : { value: String(value ?? "") }),
    placeholder: typeof schema.default === "object" ? undefined : schema.default?.toString(),
    spellCheck: false,
    onChange: ({ target: { value: text } }: { target: { value: string } }) =>
      draft.set(pointer, text === "" ? undefined : (spelling?.read(text) ?? text)),
  };
  if (spelling?.lines || MANY_LINES.test(pointer)) {
    return (
      <Field {...field}>
        {(ids) => <textarea rows={spelling ? 2 : 3} {...control} {...ids} className="control font-mono" />}
      </Field>
    );
  }
  const isHidden = HIDDEN_VALUE.test(pointer) && !String(value).startsWith("${");
  return <TextField {...field} {...control} {...(isHidden && { type: "password", autoComplete: "new-password" })} />;
}
