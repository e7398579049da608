"use client";

import { Upload } from "lucide-react";
import { type DragEvent, type ReactNode, useRef, useState } from "react";
import { describeLimit, REQUEST_LIMITS } from "../../../../lib/base/request-limits.ts";
import { Button } from "../../../_kit/button.tsx";
import { classes } from "../../../_kit/format.ts";
import { useHydrated } from "../../../_kit/hydrated.ts";
import { RefusalNotice } from "../../../_kit/notice.tsx";
import { companyPath } from "../../../_kit/paths.ts";
import { type Refusal, type Result, refusal } from "../../../_kit/result.ts";

/** `fetch` cannot tell how far a body has come. A cancelled upload gives undefined. */
function send<Value>(request: XMLHttpRequest, url: string, file: File): Promise<Result<Value> | undefined> {
  const lost = refusal({ message: `${file.name} did not reach the server. Check that it is a file, and try again.` });
  return new Promise((resolve) => {
    request.responseType = "json";
    request.onload = () => {
      const message = `The server refused ${file.name} with status ${request.status}.`;
      resolve(typeof request.response?.ok === "boolean" ? request.response : refusal({ message }));
    };
    request.onerror = () => resolve(lost);
    request.onabort = () => resolve(undefined);
    request.open("POST", url);
    request.send(file);
  });
}

function obstacleTo(file: File, others: number): string | undefined {
  if (others > 0) return "Drop one file at a time, or pack them into a zip archive.";
  if (file.size <= REQUEST_LIMITS.upload) return undefined;
  return `${file.name} is over the limit of ${describeLimit(REQUEST_LIMITS.upload)}. Compress it with gzip, or split it.`;
}

interface FileDropProps<Value> {
  company: string;
  /** Runs the file in this pipeline. */
  pipeline?: string;
  title: ReactNode;
  hint: ReactNode;
  /** One row, and no tall box. */
  compact?: boolean;
  onDone(value: Value, file: File): void;
}

/** Uploads a file that is dropped on it or chosen. */
export function FileDrop<Value>({ company, pipeline, title, hint, compact, onDone }: FileDropProps<Value>): ReactNode {
  const [sending, setSending] = useState<{ name: string; share: number }>();
  const [refused, setRefused] = useState<Refusal>();
  const [isOver, setOver] = useState(false);
  const request = useRef<XMLHttpRequest>(undefined);
  const hydrated = useHydrated();

  async function upload([file, ...others]: File[]): Promise<void> {
    if (!file) return;
    const message = obstacleTo(file, others.length);
    setRefused(message ? refusal({ message }) : undefined);
    if (message) return;
    setSending({ name: file.name, share: 0 });
    request.current = new XMLHttpRequest();
    request.current.upload.onprogress = ({ loaded, total }) =>
      setSending({ name: file.name, share: loaded / (total || 1) });
    const url = companyPath(company, "/upload", { filename: file.name, pipeline });
    const result = await send<Value>(request.current, url, file);
    setSending(undefined);
    if (result?.ok) onDone(result.value, file);
    else setRefused(result);
  }

  function onDrag(event: DragEvent): void {
    event.preventDefault();
    setOver(event.type === "dragover");
    if (event.type === "drop") void upload([...event.dataTransfer.files]);
  }

  const box = classes(
    "flex items-center gap-3 rounded-lg border border-dashed px-4",
    compact ? "min-h-16 py-3" : "min-h-44 flex-col justify-center py-8 text-center",
  );
  return (
    <div className="flex flex-col gap-3">
      {sending ? (
        <div className={classes(box, "border-edge bg-surface")}>
          <p className="wrap-anywhere">Uploading {sending.name}…</p>
          <progress aria-label="Upload" value={sending.share} className="max-w-sm" />
          <Button small onClick={() => request.current?.abort()}>
            Cancel
          </Button>
        </div>
      ) : (
        <label
          onDragOver={onDrag}
          onDragLeave={onDrag}
          onDrop={onDrag}
          className={classes(
            box,
            "relative cursor-pointer hover:border-accent has-focus-visible:outline-2 has-focus-visible:outline-accent",
            isOver ? "border-accent bg-accent-soft" : "border-edge bg-surface",
          )}
        >
          <span className="rounded-full bg-sunken p-2.5 text-muted">
            <Upload />
          </span>
          <span className="flex min-w-0 flex-col gap-0.5 wrap-anywhere">
            <span className="font-medium">{title}</span>
            <span className="text-xs text-muted">{hint}</span>
          </span>
          <input
            type="file"
            className="sr-only"
            disabled={!hydrated}
            onChange={({ target }) => {
              void upload([...(target.files ?? [])]);
              target.value = "";
            }}
          />
        </label>
      )}
      {refused && <RefusalNotice refusal={refused} />}
    </div>
  );
}
