import type { ReactNode } from "react";
import type { Issue } from "../../../../../lib/base/errors.ts";
import { Checkbox, SelectField, TextField } from "../../../../_kit/form.tsx";
import type { Choice } from "./choices.ts";
import { Picker } from "./controls.tsx";
import { addInput, type Draft, type Edit, type Mode, modeOf, put, setMode, textOf } from "./draft.ts";
import { InputCard } from "./input-card.tsx";

const MODES: Record<Mode, { label: string; hint: string }> = {
  join: { label: "Join", hint: "One record for each key. A later input wins a field, unless its value is empty." },
  dedupe: { label: "Union without duplicates", hint: "One input's row for each key." },
  union: { label: "Union", hint: "Every row of every input." },
};

interface SettingsProps {
  draft: Draft;
  isNew: boolean;
  choices: Choice[];
  issues: Issue[];
  edit: Edit;
}

function KeyOptions({ draft, edit }: Pick<SettingsProps, "draft" | "edit">): ReactNode {
  const { merge } = draft;
  const option = (label: string, key: string, value: true | string): ReactNode => (
    <Checkbox
      label={label}
      checked={merge.get(key) === value}
      onChange={({ target }) => edit(() => put(merge, key, target.checked && value))}
    />
  );
  return (
    <div className="col-span-full flex flex-wrap gap-x-6 gap-y-2">
      {option("Ignore spaces around keys", "trim_keys", true)}
      {option("Ignore letter case in keys", "fold_keys", true)}
      {modeOf(draft) === "dedupe" && option("Keep the last row, not the first", "keep", "last")}
    </div>
  );
}

export function Settings({ draft, isNew, choices, issues, edit }: SettingsProps): ReactNode {
  const mode = modeOf(draft);
  return (
    <>
      <div className="grid gap-4 p-4 sm:grid-cols-2">
        {isNew && (
          <TextField
            name="name"
            label="Name"
            hint="What each record is, such as lots or customers."
            issues={issues}
            value={textOf(draft.document.get("name"))}
            onChange={({ target }) => edit(() => draft.document.set("name", target.value))}
          />
        )}
        <SelectField
          name="mode"
          label="Mode"
          hint={MODES[mode].hint}
          value={mode}
          onChange={({ target }) => edit(() => setMode(draft, target.value as Mode))}
        >
          {Object.entries(MODES).map(([value, { label }]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </SelectField>
        {mode !== "union" && <KeyOptions draft={draft} edit={edit} />}
      </div>
      {draft.inputs.map((input, index) => (
        <InputCard key={index} draft={draft} input={input} choices={choices} edit={edit} />
      ))}
      <div className="border-t px-4 py-3">
        <Picker
          label="Add an input"
          options={choices.map(({ name }, index) => ({ value: String(index), text: name }))}
          onPick={(index) => edit(() => addInput(draft, choices[Number(index)] as Choice))}
        />
      </div>
    </>
  );
}
