import { ArrowDown, ArrowUp, Trash2, X } from "lucide-react";
import type { ReactNode } from "react";
import type { ExactObject } from "../../../../../lib/record/exact-json.ts";
import { Checkbox } from "../../../../_kit/form.tsx";
import { visible } from "../../../../_kit/format.ts";
import type { Choice } from "./choices.ts";
import { fieldOptions, IconButton, Part, Picker } from "./controls.tsx";
import { type Draft, type Edit, keysOf, modeOf, put, textOf } from "./draft.ts";
import { FieldList } from "./field-list.tsx";

interface PartProps {
  input: ExactObject;
  fields: Choice["fields"];
  edit: Edit;
}

function KeyPart({ input, fields, edit }: PartProps): ReactNode {
  const keys = keysOf(input);
  const save = (next: string[]): void => edit(() => put(input, "key_paths", next));
  return (
    <Part name="Key">
      {[...new Set(keys)].map((key) => (
        <span key={key} className="flex min-h-8 max-w-full items-center rounded-md bg-accent-soft pr-0.5 pl-2.5">
          <code className="min-w-0 text-xs wrap-anywhere">{visible(key)}</code>
          <IconButton
            label={`Remove ${key} from the key`}
            Icon={X}
            onClick={() => save(keys.filter((other) => other !== key))}
          />
        </span>
      ))}
      <Picker
        label="Add a key field"
        options={fieldOptions(fields.filter(({ path }) => !keys.includes(path)))}
        onPick={(path) => save([...keys, path])}
      />
      {keys.length === 0 && <span className="text-xs text-muted">With none, the record id is the key.</span>}
    </Part>
  );
}

function CollectPart({ input, edit }: PartProps): ReactNode {
  return (
    <Part name="Rows">
      <Checkbox
        label="Collect all of a key's rows in a list"
        checked={input.has("collect")}
        onChange={({ target }) => edit(() => put(input, "collect", target.checked && textOf(input.get("pipeline"))))}
      />
      {input.has("collect") && (
        <input
          aria-label="Name of the list"
          value={textOf(input.get("collect"))}
          className="control w-36"
          onChange={({ target }) => edit(() => input.set("collect", target.value))}
        />
      )}
    </Part>
  );
}

interface InputCardProps {
  draft: Draft;
  input: ExactObject;
  choices: Choice[];
  edit: Edit;
}

export function InputCard({ draft, input, choices, edit }: InputCardProps): ReactNode {
  const { inputs } = draft;
  const index = inputs.indexOf(input);
  const pipeline = textOf(input.get("pipeline"));
  const fields = choices.find(({ name }) => name === pipeline)?.fields;
  const part = { input, fields: fields ?? [], edit };
  const moveTo = (place: number): void => edit(() => inputs.splice(place, 0, ...inputs.splice(index, 1)));
  return (
    <fieldset aria-label={`Input ${pipeline}`} className="flex min-w-0 flex-col gap-2 border-t px-4 py-3">
      <div className="flex items-center">
        <h3 className="min-w-0 flex-1 font-semibold wrap-anywhere">
          <span className="mr-2 font-normal text-muted">{index + 1}</span>
          {visible(pipeline)}
        </h3>
        <IconButton label="Move up" Icon={ArrowUp} disabled={index === 0} onClick={() => moveTo(index - 1)} />
        <IconButton
          label="Move down"
          Icon={ArrowDown}
          disabled={index === inputs.length - 1}
          onClick={() => moveTo(index + 1)}
        />
        <IconButton label="Remove this input" Icon={Trash2} onClick={() => edit(() => inputs.splice(index, 1))} />
      </div>
      {fields?.length === 0 && (
        <p className="text-xs text-muted">It has no JSON records yet. Run it to see its fields.</p>
      )}
      {modeOf(draft) !== "union" && <KeyPart {...part} />}
      <FieldList {...part} />
      {modeOf(draft) === "join" && <CollectPart {...part} />}
    </fieldset>
  );
}
