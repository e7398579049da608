import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../../../../_kit/button.tsx";
import { visible } from "../../../../_kit/format.ts";
import type { Choice } from "./choices.ts";

interface PickerProps {
  label: string;
  options: { value: string; text: string }[];
  onPick(value: string): void;
}

/** A list that adds what is picked, and then shows its label again. */
export function Picker({ label, options, onPick }: PickerProps): ReactNode {
  return (
    <select
      aria-label={label}
      value=""
      disabled={options.length === 0}
      onChange={(event) => onPick(event.target.value)}
      className="control w-44 max-w-full text-muted disabled:opacity-55"
    >
      <option value="">{label}…</option>
      {options.map(({ value, text }) => (
        <option key={value} value={value} className="text-ink">
          {text}
        </option>
      ))}
    </select>
  );
}

export function fieldOptions(fields: Choice["fields"]): PickerProps["options"] {
  return fields.map(({ path, example }) => ({ value: path, text: visible(example ? `${path} (${example})` : path) }));
}

interface IconButtonProps {
  label: string;
  Icon: LucideIcon;
  disabled?: boolean;
  onClick(): void;
}

export function IconButton({ label, Icon, ...button }: IconButtonProps): ReactNode {
  return (
    <Button small variant="quiet" aria-label={label} title={label} {...button}>
      <Icon />
    </Button>
  );
}

/** A part of an input's settings, with its name beside it. */
export function Part({ name, children }: { name: string; children: ReactNode }): ReactNode {
  return (
    <div className="grid items-start gap-x-3 gap-y-1 sm:grid-cols-[3.5rem_minmax(0,1fr)]">
      <span className="text-xs text-muted sm:leading-8">{name}</span>
      <div className="flex min-h-8 min-w-0 flex-wrap items-center gap-2">{children}</div>
    </div>
  );
}
