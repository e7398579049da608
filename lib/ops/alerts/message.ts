import { publicUrl } from "../../base/settings.ts";
import type { Alert } from "../../store/alerts/outbox.ts";

export type Announcement = Pick<Alert, "message" | "at"> & {
  id: number | null;
  event: Alert["event"] | "test";
  company: string;
  pipeline: string | null;
};

const MOST_CHARACTERS = 1000;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };
const HEADLINES = {
  failed: "is failing",
  overdue: "is overdue",
  drifted: "has drifted",
  recovered: "has recovered",
  test: "has alerts set up",
};

/** Slack reads mentions and links between angle brackets. Others that take its form also read a bare @name. */
function inert(text: string): string {
  return text.replace(/[&<>]/g, (character) => ENTITIES[character] ?? "").replace(/@(?=\w)/g, "@\u200b");
}

function pageOf({ company, pipeline }: Announcement): string | null {
  const below = pipeline === null ? "" : `/pipelines/${encodeURIComponent(pipeline)}`;
  const origin = publicUrl()?.origin;
  return origin ? `${origin}/c/${company}${below}` : null;
}

/** The JSON that is posted. Slack shows `text`, and a program reads the keys from `id` on. */
export function webhookBody(announcement: Announcement): string {
  const { id, event, company, pipeline, at } = announcement;
  const message = announcement.message.slice(0, MOST_CHARACTERS).toWellFormed();
  const url = pageOf(announcement);
  const subject = pipeline === null ? company : `${company} / ${pipeline}`;
  const line = inert(`${subject} ${HEADLINES[event]}. ${message}`.replace(/\p{Cc}+/gu, " "));
  const slack = { text: url ? `${line}\n${url}` : line, mrkdwn: false, unfurl_links: false, unfurl_media: false };
  return JSON.stringify({ ...slack, id, event, company, pipeline, message, at, url });
}
