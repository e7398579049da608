import { X } from "lucide-react";
import type { ReactNode } from "react";
import { CAST_TYPES } from "../../../../../lib/record/cast/index.ts";
import { type ExactJson, type ExactObject, stringifyExact } from "../../../../../lib/record/exact-json.ts";
import { parsePointer } from "../../../../../lib/record/pointer.ts";
import { shorten } from "../../../../_kit/format.ts";
import { toast } from "../../../../_kit/toast.tsx";
import type { Choice } from "./choices.ts";
import { fieldOptions, IconButton, Part, Picker } from "./controls.tsx";
import { type Edit, put, textOf } from "./draft.ts";

type Member = [name: string, rule: ExactJson];

/** The setting that says how to read a value that could be read two ways. */
const HINTS: Record<string, { key: string; example: string }> = {
  integer: { key: "locale", example: "de-DE" },
  decimal: { key: "locale", example: "de-DE" },
  date: { key: "format", example: "DD.MM.YYYY" },
  timestamp: { key: "format", example: "DD.MM.YYYY HH:mm" },
};

interface FieldRowProps {
  member: Member;
  /** Gives false for a name that is taken. */
  onChange(member: Member): boolean;
  onRemove(): void;
}

function FieldRow({ member: [name, given], onChange, onRemove }: FieldRowProps): ReactNode {
  const rule: ExactObject = given instanceof Map ? given : new Map([["path", given]]);
  const source = textOf(rule.get("path") ?? rule.get("expr")) || stringifyExact(rule.get("const") ?? null);
  const cast = textOf(rule.get("as"));
  const hint = Object.hasOwn(HINTS, cast) ? HINTS[cast] : undefined;
  function change(settings: Record<string, string>): void {
    const next = new Map(rule);
    for (const [key, value] of Object.entries(settings)) put(next, key, value);
    onChange([name, (next.size === 1 && next.get("path")) || next]);
  }
  return (
    <li className="flex items-start gap-1">
      <div className="grid min-w-0 flex-1 grid-cols-2 items-center gap-2 sm:grid-cols-4">
        <code title={source} className="truncate text-xs">
          {shorten(source, 60)}
        </code>
        <input
          key={name}
          aria-label={`Name for ${source}`}
          defaultValue={name}
          className="control"
          onKeyDown={(event) => event.key === "Enter" && event.currentTarget.blur()}
          onBlur={({ target }) => {
            if (target.value === name || (target.value && onChange([target.value, given]))) return;
            if (target.value) toast(`This input has a field called ${target.value} already.`, "bad");
            target.value = name;
          }}
        />
        <select
          aria-label={`Cast ${name}`}
          value={cast}
          className="control"
          onChange={(event) => change({ as: event.target.value, format: "", locale: "" })}
        >
          <option value="">as it is</option>
          {CAST_TYPES.map((type) => (
            <option key={type}>{type}</option>
          ))}
        </select>
        {hint && (
          <input
            aria-label={`The ${hint.key} of ${name}`}
            title={`Its ${hint.key}, such as ${hint.example}`}
            placeholder={hint.key}
            value={textOf(rule.get(hint.key))}
            className="control"
            onChange={(event) => change({ [hint.key]: event.target.value })}
          />
        )}
      </div>
      <IconButton label={`Remove the field ${name}`} Icon={X} onClick={onRemove} />
    </li>
  );
}

/** The fields that an input gives, each with its new name and its cast. */
export function FieldList({
  input,
  fields,
  edit,
}: {
  input: ExactObject;
  fields: Choice["fields"];
  edit: Edit;
}): ReactNode {
  const given = input.get("fields");
  const members: Member[] = given instanceof Map ? [...given] : [];
  function save(next: Member[]): boolean {
    const mapped = new Map(next);
    if (mapped.size === next.length) edit(() => put(input, "fields", mapped));
    return mapped.size === next.length;
  }
  function add(path: string): void {
    const stem = parsePointer(path).at(-1) || "field";
    let name = stem;
    for (let number = 2; !save([...members, [name, path]]); number++) name = `${stem}_${number}`;
  }
  return (
    <Part name="Fields">
      {members.length > 0 && (
        <ul className="flex w-full flex-col gap-4 sm:gap-2">
          {members.map((member, index) => (
            <FieldRow
              key={index}
              member={member}
              onChange={(changed) => save(members.with(index, changed))}
              onRemove={() => save(members.toSpliced(index, 1))}
            />
          ))}
        </ul>
      )}
      <Picker label="Add a field" options={fieldOptions(fields)} onPick={add} />
      {members.length === 0 && <span className="text-xs text-muted">With none, every field is kept.</span>}
    </Part>
  );
}
