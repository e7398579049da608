import type { ReactNode } from "react";
import type { Sink } from "../../../../lib/ops/sinks/list.ts";
import { ButtonLink } from "../../../_kit/button.tsx";
import { plural, shorten } from "../../../_kit/format.ts";
import { Notice } from "../../../_kit/notice.tsx";
import { sinkPath } from "../../../_kit/paths.ts";
import type { Status } from "../../../_kit/status.tsx";

const STATUS_OF: Record<Sink["status"], Status> = {
  caught_up: "caught_up",
  delivering: "delivering",
  failing: "sink_failing",
  paused: "sink_paused",
};

export function statusOf({ status }: Sink): Status {
  return STATUS_OF[status];
}

/** A notice for each sink that fails or has set records aside. */
export function SinkNotices({ company, sinks }: { company: string; sinks: readonly Sink[] }): ReactNode {
  return sinks.map(({ name, status, lag, lastError, setAside }) => {
    const open = <ButtonLink href={sinkPath(company, name)}>Open {name}</ButtonLink>;
    if (status === "failing") {
      return (
        <Notice
          key={name}
          tone="bad"
          title={`The sink ${name} is failing, with ${plural(lag, "record")} waiting.`}
          actions={open}
        >
          {shorten(lastError?.message ?? "", 400)}
        </Notice>
      );
    }
    const title = `The sink ${name} has set ${plural(setAside, "record")} aside.`;
    return setAside > 0 && <Notice key={name} tone="warn" title={title} actions={open} />;
  });
}
