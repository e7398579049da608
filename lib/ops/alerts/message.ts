import { publicUrl } from "../../base/settings.ts";
import type { Alert } from "../../store/alerts/outbox.ts";

export type Announcement = Pick<Alert, "pipeline" | "sink" | "message" | "at"> & {
  id: number | null;
  event: Alert["event"] | "test";
  company: string;
};

const MOST_CHARACTERS = 1000;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };
const HEADLINES = {
  failed: "is failing",
  overdue: "is overdue",
  drifted: "has drifted",
  recovered: "has recovered",
  sink_failed: "is failing",
  sink_recovered: "has recovered",
  test: "has alerts set up",
};

/** Slack reads mentions and links between angle brackets. Others that take its form also read a bare @name. */
function inert(text: string): string {
  return text.replace(/[&<>]/g, (character) => ENTITIES[character] ?? "").replace(/@(?=\w)/g, "@\u200b");
}

/** What it is about, and the path of that thing's page. */
function subjectOf({ company, pipeline, sink }: Announcement): { subject: string; path: string } {
  const path = `/c/${company}`;
  if (pipeline)
    return { subject: `${company} / ${pipeline}`, path: `${path}/pipelines/${encodeURIComponent(pipeline)}` };
  if (sink)
    return { subject: `${company} / sink ${sink}`, path: `${path}/sinks/view?name=${encodeURIComponent(sink)}` };
  return { subject: company, path };
}

/** The JSON that is posted. Slack shows `text`, and a program reads the keys from `id` on. */
export function webhookBody(announcement: Announcement): string {
  const { id, event, company, pipeline, sink, at } = announcement;
  const message = announcement.message.slice(0, MOST_CHARACTERS).toWellFormed();
  const { subject, path } = subjectOf(announcement);
  const origin = publicUrl()?.origin;
  const url = origin ? origin + path : null;
  const line = inert(`${subject} ${HEADLINES[event]}. ${message}`.replace(/\p{Cc}+/gu, " "));
  const slack = { text: url ? `${line}\n${url}` : line, mrkdwn: false, unfurl_links: false, unfurl_media: false };
  return JSON.stringify({ ...slack, id, event, company, pipeline, sink, message, at, url });
}
