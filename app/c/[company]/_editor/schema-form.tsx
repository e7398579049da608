"use client";

import { ChevronRight } from "lucide-react";
import { type ReactNode, useState } from "react";
import { isWithin } from "../../../../lib/record/pointer.ts";
import { BLOCK_STARTERS } from "./proposal.ts";
import type { FormSchema } from "./schemas.ts";
import { Choice, labelOf, Setting, type SettingProps, Switch } from "./setting.tsx";

export const FORM_GRID = "grid gap-x-6 gap-y-4 md:grid-cols-2";

/** Optional settings that most people come for. */
const PROMINENT = /^\/driver\/(?:rest\/auth|db\/kind)$/;
/** Set in nearly every interface, and seldom changed. */
const ROUTINE = /^\/record_id_policy$/;
const WIDE = /\/(?:url|connection|query|body)$/;

/** The key whose value names the block beside it that is used, as `auth.kind` does. */
function selectorOf({ properties = {} }: FormSchema): string | undefined {
  return Object.keys(properties).find((key) => properties[key]?.enum?.every((name) => properties[name]?.properties));
}

function More({ label, hasIssues, children }: { label: string; hasIssues: boolean; children: ReactNode }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <details
      open={isOpen || hasIssues}
      onToggle={(event) => setOpen(event.currentTarget.open)}
      className="col-span-full"
    >
      <summary className="flex w-fit items-center gap-1 font-medium text-muted hover:text-ink">
        <ChevronRight className={isOpen ? "rotate-90" : undefined} /> {label}
      </summary>
      {isOpen && <div className={`${FORM_GRID} mt-4`}>{children}</div>}
    </details>
  );
}

function OptionalBlock(props: SettingProps): ReactNode {
  const { draft, pointer, schema } = props;
  const isOn = draft.get(pointer) !== undefined;
  const chosen = schema.properties?.[selectorOf(schema) ?? ""]?.default;
  const starter = typeof chosen === "string" ? { [chosen]: {} } : {};
  return (
    <>
      <Switch {...props} isOn={isOn} onChange={(on) => draft.set(pointer, on ? starter : undefined)} />
      {isOn && (
        <fieldset aria-label={labelOf(pointer)} className={`${FORM_GRID} col-span-full ml-2 min-w-0 border-l pl-4`}>
          <SchemaFields {...props} />
        </fieldset>
      )}
    </>
  );
}

interface SchemaFieldsProps extends SettingProps {
  /** Keys that the page shows in its own way. */
  omit?: string[];
  /** Folds away, under this label, what is optional and was not set. */
  more?: string;
}

/** The controls for an object's keys, as cells of a `FORM_GRID`. */
export function SchemaFields({ draft, pointer, schema, omit = [], more }: SchemaFieldsProps): ReactNode {
  const { properties = {}, required = [] } = schema;
  const at = (key: string): string => `${pointer}/${key}`;
  // Decided once, so that a control does not move while someone types in it.
  const [wereSet] = useState(() =>
    Object.keys(properties).filter((key) => draft.get(at(key)) !== undefined && !ROUTINE.test(at(key))),
  );
  const selector = selectorOf(schema);
  const blocks = properties[selector ?? ""]?.enum ?? [];
  const chosen = selector && (draft.get(at(selector)) ?? properties[selector]?.default);

  function choose(name: string): void {
    for (const block of blocks) draft.set(at(block), block === name ? (BLOCK_STARTERS[at(name)] ?? {}) : undefined);
  }

  function controlFor(key: string): ReactNode {
    const props = { draft, pointer: at(key), schema: properties[key] ?? {} };
    if (key === selector) {
      // Its description speaks of blocks, which a form does not show.
      return <Choice key={key} {...props} schema={{ ...props.schema, description: undefined }} onChange={choose} />;
    }
    if (key === chosen || (props.schema.properties && required.includes(key))) {
      return <SchemaFields key={key} {...props} more={more} />;
    }
    if (props.schema.properties) return <OptionalBlock key={key} {...props} />;
    return (
      <div key={key} className={WIDE.test(at(key)) || props.schema.type === "boolean" ? "col-span-full" : "min-w-0"}>
        <Setting {...props} />
      </div>
    );
  }

  const keys = Object.keys(properties).filter(
    (key) => !omit.includes(key) && properties[key]?.const === undefined && (key === chosen || !blocks.includes(key)),
  );
  const isShown = (key: string): boolean =>
    !more || [selector, chosen, ...required, ...wereSet].includes(key) || PROMINENT.test(at(key));
  const folded = keys.filter((key) => !isShown(key));
  const hasIssues = draft.issues.some(({ path }) => folded.some((key) => isWithin(path ?? "", at(key))));
  return (
    <>
      {keys.filter(isShown).map(controlFor)}
      {more && folded.length > 0 && (
        <More label={more} hasIssues={hasIssues}>
          {folded.map(controlFor)}
        </More>
      )}
    </>
  );
}
