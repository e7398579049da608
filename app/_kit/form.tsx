"use client";

import {
  type ComponentProps,
  createContext,
  type ReactNode,
  type SubmitEvent,
  use,
  useEffect,
  useId,
  useRef,
  useState,
  useTransition,
} from "react";
import type { Issue } from "../../lib/base/errors.ts";
import { isWithin } from "../../lib/record/pointer.ts";
import { Button, type ButtonProps } from "./button.tsx";
import { useCloseDialog } from "./dialog.tsx";
import { classes } from "./format.ts";
import { RefusalNotice } from "./notice.tsx";
import type { Refusal, Result } from "./result.ts";
import { settle } from "./settle.ts";
import { toast } from "./toast.tsx";

const FormState = createContext<{ issues: Issue[]; busy: boolean }>({ issues: [], busy: false });

/** The field named `schedule/every` shows the issues at and below `/schedule/every`. */
function belongsTo(name: string, { path }: Issue): boolean {
  return isWithin(path ?? "", `/${name}`);
}

/** The part of a refusal that no field of the form shows. */
function unplaced(refused: Refusal, form: HTMLFormElement | null): Refusal | undefined {
  const names = [...(form?.querySelectorAll<HTMLElement>("[data-field]") ?? [])].map(({ dataset }) => dataset.field);
  const issues = refused.issues.filter((issue) => !names.some((name) => name && belongsTo(name, issue)));
  return issues.length === 0 && refused.issues.length > 0 ? undefined : { ...refused, issues };
}

interface FormProps<Value> {
  action(form: FormData): Promise<Result<Value>>;
  /** Announced once it has worked. */
  done?: string;
  onDone?(value: Value): void;
  onChange?(): void;
  /** Empties the fields once it has worked. */
  resets?: boolean;
  className?: string;
  children: ReactNode;
}

/** Sends its fields to a server action. A refusal keeps what was typed, and success closes the dialog around it. */
export function Form<Value>({
  action,
  done,
  onDone,
  onChange,
  resets,
  className,
  children,
}: FormProps<Value>): ReactNode {
  const element = useRef<HTMLFormElement>(null);
  const [refused, setRefused] = useState<{ issues: Issue[]; rest: Refusal | undefined }>();
  const [busy, startTransition] = useTransition();
  const closeDialog = useCloseDialog();
  useEffect(() => {
    if (refused) element.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }, [refused]);

  function submit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    event.stopPropagation();
    const fields = new FormData(event.currentTarget, event.nativeEvent.submitter);
    startTransition(async () => {
      const result = await settle(action(fields));
      setRefused(result.ok ? undefined : { issues: result.issues, rest: unplaced(result, element.current) });
      if (!result.ok) return;
      if (done) toast(done);
      if (resets) element.current?.reset();
      if (onDone) onDone(result.value);
      else closeDialog?.();
    });
  }

  return (
    <form
      ref={element}
      method="post"
      onSubmit={submit}
      onChange={onChange}
      className={className ?? "flex flex-col gap-4"}
    >
      {refused?.rest && <RefusalNotice refusal={refused.rest} />}
      <FormState value={{ issues: refused?.issues ?? [], busy }}>{children}</FormState>
    </form>
  );
}

export function Submit(props: ButtonProps): ReactNode {
  return <Button variant="primary" {...props} type="submit" busy={use(FormState).busy} />;
}

/** A form's last row. In a dialog it adds Cancel. */
export function FormButtons({ children }: { children: ReactNode }): ReactNode {
  const closeDialog = useCloseDialog();
  return (
    <div className={classes("flex flex-wrap gap-2", closeDialog && "justify-end")}>
      {closeDialog && <Button onClick={closeDialog}>Cancel</Button>}
      {children}
    </div>
  );
}

interface Labelled {
  name: string;
  label: ReactNode;
  hint?: ReactNode;
  /** Shown beside those that the form's action gave. */
  issues?: Issue[];
}

interface ControlProps {
  id: string;
  name: string;
  "aria-invalid": boolean;
  "aria-describedby": string;
}

/** A label, a hint and errors around any control. */
export function Field({ children, ...field }: Labelled & { children(control: ControlProps): ReactNode }): ReactNode {
  const { name, label, hint, issues = [] } = field;
  const id = useId();
  const own = [...use(FormState).issues, ...issues].filter((issue) => belongsTo(name, issue));
  const errors = [...new Set(own.map((issue) => issue.message))];
  return (
    <div data-field={name} className="flex min-w-0 flex-col gap-1.5">
      <label htmlFor={id} className="font-medium">
        {label}
      </label>
      {children({ id, name, "aria-invalid": errors.length > 0, "aria-describedby": `${id}-notes` })}
      <div id={`${id}-notes`} className="text-xs empty:hidden">
        {errors.length > 0 && <p className="text-bad">{errors.join(" ")}</p>}
        {hint && <p className="text-muted">{hint}</p>}
      </div>
    </div>
  );
}

export function TextField({ name, label, hint, issues, ...input }: Labelled & ComponentProps<"input">): ReactNode {
  return (
    <Field {...{ name, label, hint, issues }}>
      {(control) => (
        <input autoComplete="off" {...input} {...control} className={classes("control", input.className)} />
      )}
    </Field>
  );
}

export function SelectField({ name, label, hint, issues, ...select }: Labelled & ComponentProps<"select">): ReactNode {
  return (
    <Field {...{ name, label, hint, issues }}>
      {(control) => <select {...select} {...control} className="control" />}
    </Field>
  );
}

export function Checkbox({ label, ...input }: { label: ReactNode } & ComponentProps<"input">): ReactNode {
  return (
    <label className="flex items-center gap-2">
      <input type="checkbox" {...input} className="size-4 shrink-0" />
      <span>{label}</span>
    </label>
  );
}
