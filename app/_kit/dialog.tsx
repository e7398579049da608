"use client";

import { createContext, type ReactNode, use, useId, useRef, useState } from "react";
import { Button, type ButtonProps } from "./button.tsx";

const CloseDialog = createContext<(() => void) | undefined>(undefined);

/** Undefined outside a dialog. */
export function useCloseDialog(): (() => void) | undefined {
  return use(CloseDialog);
}

export interface DialogProps extends Pick<ButtonProps, "variant" | "small" | "disabled" | "aria-label"> {
  /** What the button that opens it says. */
  trigger: ReactNode;
  title: string;
  children: ReactNode;
}

function show(dialog: HTMLDialogElement | null): void {
  if (dialog && !dialog.open) dialog.showModal();
}

/** A button and the modal dialog that it opens, which starts afresh each time. */
export function Dialog({ trigger, title, children, ...button }: DialogProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const body = useRef<HTMLDivElement>(null);
  const titleId = useId();
  return (
    <>
      <Button {...button} aria-haspopup="dialog" onClick={() => setOpen(true)}>
        {trigger}
      </Button>
      {isOpen && (
        <dialog
          ref={show}
          aria-labelledby={titleId}
          onClose={() => setOpen(false)}
          className="m-auto w-md max-w-[calc(100vw-2rem)] rounded-xl border border-edge bg-surface text-left text-sm font-normal whitespace-normal text-ink shadow-2xl backdrop:bg-[#0008]"
        >
          <div ref={body} className="flex flex-col gap-3 p-5">
            <h2 id={titleId} className="text-base font-semibold wrap-anywhere">
              {title}
            </h2>
            <CloseDialog value={() => body.current?.closest("dialog")?.close()}>{children}</CloseDialog>
          </div>
        </dialog>
      )}
    </>
  );
}
