import type { ReactNode } from "react";
import type { Run } from "../../../../../lib/ops/types.ts";
import { ButtonLink } from "../../../../_kit/button.tsx";
import { visible } from "../../../../_kit/format.ts";
import { IssueList, Notice } from "../../../../_kit/notice.tsx";
import { companyPath, pipelinePath } from "../../../../_kit/paths.ts";

interface Advice {
  text: string;
  /** Where the cause can be mended. */
  place?: "pipeline" | "settings";
}

/** An error's own message names its fix. This adds what that means for the data, and where to go. */
function adviceFor(code: string): Advice {
  if (["PROCESS_LOST", "RUNNER_STOPPED", "INCOMPLETE"].includes(code)) return { text: "Run it again to go on." };
  if (code === "CIRCUIT_OPEN") return { text: "Check that the source is up, then run it again when the wait is over." };
  if (code === "UNEXPECTED_ERROR")
    return { text: "Run it again. If it fails the same way, the runner's log has more." };
  if (code.includes("ALLOWLISTED") || code.includes("SECRET")) {
    return { text: "Mend this in the company's settings, then run it again.", place: "settings" };
  }
  return {
    text: "Mend the source or the pipeline, then run it again.",
    place: "pipeline",
  };
}

export function RunError({ company, run }: { company: string; run: Run }): ReactNode {
  if (!run.error) return null;
  const { text, place } = adviceFor(run.error.code);
  const href = place === "settings" ? companyPath(company, "/settings") : pipelinePath(company, run.pipeline, "/edit");
  return (
    <Notice
      tone={run.status === "failed" ? "bad" : "warn"}
      title={<span className="whitespace-pre-wrap">{visible(run.error.message)}</span>}
      actions={place && <ButtonLink href={href}>{place === "settings" ? "Open settings" : "Edit pipeline"}</ButtonLink>}
    >
      {text} <code className="text-muted">{run.error.code}</code>
    </Notice>
  );
}

export function RunWarnings({ run: { warnings } }: { run: Run }): ReactNode {
  if (warnings.length === 0) return null;
  return (
    <Notice tone="warn" title={warnings.length === 1 ? "1 warning" : `${warnings.length} warnings`}>
      <IssueList issues={warnings} />
    </Notice>
  );
}
