import { CircleCheck, CircleX, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import type { Issue } from "../../lib/base/errors.ts";
import { classes, visible } from "./format.ts";
import type { Refusal } from "./result.ts";
import { TONES, type Tone } from "./status.tsx";

const ICONS = { neutral: Info, accent: Info, good: CircleCheck, warn: TriangleAlert, bad: CircleX };

interface NoticeProps {
  tone?: Tone;
  title: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

export function Notice({ tone = "neutral", title, actions, children }: NoticeProps): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div
      className={classes(
        "flex flex-wrap items-center gap-3 rounded-lg border border-current/20 px-3.5 py-3",
        TONES[tone],
      )}
    >
      <div className="flex min-w-0 flex-1 basis-64 gap-2.5">
        <Icon className="mt-0.5" />
        <div className="flex min-w-0 flex-1 flex-col gap-1 text-ink wrap-anywhere">
          <p className={children ? "font-semibold" : "font-medium"}>{title}</p>
          {children && <div>{children}</div>}
        </div>
      </div>
      {actions && <div className="flex flex-wrap gap-2">{actions}</div>}
    </div>
  );
}

export function IssueList({ issues }: { issues: readonly Issue[] }): ReactNode {
  const distinct = new Map(issues.map((issue) => [`${issue.path} ${issue.message}`, issue]));
  return (
    <ul className="flex flex-col gap-1 wrap-anywhere">
      {[...distinct].map(([key, { path, message }]) => (
        <li key={key}>
          {path && !message.includes(path) && <code className="mr-1.5 font-semibold">{visible(path)}</code>}
          {visible(message)}
        </li>
      ))}
    </ul>
  );
}

export function RefusalNotice({ refusal, actions }: { refusal: Refusal; actions?: ReactNode }): ReactNode {
  return (
    <div role="alert">
      <Notice tone="bad" title={visible(refusal.message)} actions={actions}>
        {refusal.issues.length > 0 && <IssueList issues={refusal.issues} />}
      </Notice>
    </div>
  );
}
