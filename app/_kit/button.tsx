"use client";

import { type ComponentProps, type ReactNode, useTransition } from "react";
import { classes } from "./format.ts";
import { useHydrated } from "./hydrated.ts";
import { Link } from "./link.tsx";
import type { Result } from "./result.ts";
import { settle } from "./settle.ts";
import { toast } from "./toast.tsx";

const VARIANTS = {
  primary: "border-transparent bg-accent text-on-accent hover:bg-accent/90",
  secondary: "border-edge bg-surface text-ink hover:bg-sunken",
  quiet: "border-transparent text-muted hover:bg-sunken hover:text-ink",
  danger: "border-bad/40 bg-surface text-bad hover:bg-bad-soft",
};

export interface Look {
  variant?: keyof typeof VARIANTS;
  small?: boolean;
}

function buttonClasses({ variant = "secondary", small }: Look): string {
  return classes(
    "inline-flex shrink-0 items-center justify-center gap-1.5 rounded-md border font-medium whitespace-nowrap",
    small ? "h-7 px-2 text-xs [&>svg]:size-3.5" : "h-8 px-3",
    VARIANTS[variant],
  );
}

export type ButtonProps = ComponentProps<"button"> & Look & { busy?: boolean };

/** A busy button ignores clicks but keeps the focus, which a disabled one would drop. */
export function Button({ variant, small, busy, disabled, className, onClick, ...props }: ButtonProps): ReactNode {
  const hydrated = useHydrated();
  return (
    <button
      type="button"
      {...props}
      disabled={disabled || !hydrated}
      aria-disabled={busy || undefined}
      onClick={busy ? (event) => event.preventDefault() : onClick}
      className={classes(buttonClasses({ variant, small }), (disabled || busy) && "opacity-55", className)}
    />
  );
}

function focus(link: HTMLAnchorElement | null): void {
  link?.focus();
}

export function ButtonLink({ variant, small, autoFocus, ...props }: ComponentProps<typeof Link> & Look): ReactNode {
  // React itself focuses only form controls.
  return <Link {...props} ref={autoFocus ? focus : undefined} className={buttonClasses({ variant, small })} />;
}

interface ActionButtonProps extends ButtonProps {
  action(): Promise<Result>;
  /** Announced once it has worked. */
  done?: string;
}

/** Calls a server action that needs no form. */
export function ActionButton({ action, done, ...props }: ActionButtonProps): ReactNode {
  const [busy, startTransition] = useTransition();
  async function perform(): Promise<void> {
    const result = await settle(action());
    if (!result.ok) toast([result.message, ...result.issues.map((issue) => issue.message)].join(" "), "bad");
    else if (done) toast(done);
  }
  return <Button {...props} busy={busy} onClick={() => startTransition(perform)} />;
}
