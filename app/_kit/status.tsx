import {
  Ban,
  CircleArrowUp,
  CircleCheck,
  CircleDashed,
  CircleDot,
  CircleMinus,
  CirclePause,
  CirclePlus,
  CircleX,
  Clock,
  LoaderCircle,
  type LucideIcon,
  Pencil,
  TriangleAlert,
} from "lucide-react";
import type { ReactNode } from "react";
import { classes } from "./format.ts";

export const TONES = {
  neutral: "bg-sunken text-muted",
  accent: "bg-accent-soft text-accent",
  good: "bg-good-soft text-good",
  warn: "bg-warn-soft text-warn",
  bad: "bg-bad-soft text-bad",
};

export type Tone = keyof typeof TONES;

interface StatusLook {
  label: string;
  Icon: LucideIcon;
  tone: Tone;
  sentence: string;
}

function look(label: string, Icon: LucideIcon, tone: Tone, sentence: string): StatusLook {
  return { label, Icon, tone, sentence };
}

/** Every status on any page: of runs, of pipelines, of sinks, of dead letters and of versions. */
export const STATUSES = {
  queued: look("Queued", Clock, "neutral", "It waits for its turn."),
  running: look("Running", LoaderCircle, "accent", "It is at work, and commits as it goes."),
  succeeded: look("Succeeded", CircleCheck, "good", "It ran to the end."),
  incomplete: look("Incomplete", TriangleAlert, "warn", "It stopped short. The next run goes on from there."),
  failed: look("Failed", CircleX, "bad", "An error ended it. What it had committed is kept."),
  cancelled: look("Cancelled", Ban, "neutral", "Someone stopped it. What it had committed is kept."),

  green: look("Healthy", CircleCheck, "good", "Nothing needs attention."),
  amber: look("Warning", TriangleAlert, "warn", "It works, but something needs a look."),
  red: look("Failing", CircleX, "bad", "No data is arriving."),
  not_run: look("Not yet run", CircleDashed, "neutral", "It has not finished a run."),
  paused: look("Paused", CirclePause, "neutral", "It does not run by itself."),

  caught_up: look("Caught up", CircleCheck, "good", "No record waits for it."),
  delivering: look("Delivering", LoaderCircle, "accent", "Records wait for it, and a runner sends them."),
  sink_failing: look("Failing", CircleX, "bad", "Its records wait while it is tried again."),
  sink_paused: look("Paused", CirclePause, "neutral", "Its records wait until it is resumed."),

  open: look("Open", CircleDot, "warn", "It waits for a fix or a replay."),
  resolved: look("Resolved", CircleCheck, "good", "A replay took it through the contract."),
  superseded: look("Superseded", CircleArrowUp, "neutral", "A newer version of its record came first, and stays."),
  discarded: look("Discarded", CircleMinus, "neutral", "Someone set it aside. It stays so if it is sent again."),

  new: look("New", CirclePlus, "good", "The record's first version."),
  changed: look("Changed", Pencil, "accent", "It differs from the version before."),
  deleted: look("Deleted", CircleMinus, "neutral", "The source no longer has it."),
};

export type Status = keyof typeof STATUSES;

export function Badge({ tone = "neutral", ...props }: { tone?: Tone; title?: string; children: ReactNode }): ReactNode {
  return (
    <span
      {...props}
      className={classes(
        "inline-flex h-5.5 items-center gap-1 rounded-full px-2 align-middle text-xs font-medium whitespace-nowrap [&>svg]:size-3.5",
        TONES[tone],
      )}
    />
  );
}

export function StatusBadge({ status }: { status: Status }): ReactNode {
  const { label, Icon, tone, sentence } = STATUSES[status];
  return (
    <Badge tone={tone} title={sentence}>
      <Icon className={classes("-ml-0.5", status === "running" && "motion-safe:animate-spin")} />
      {label}
    </Badge>
  );
}
