import type { InspectReport } from "../../../../lib/ops/drafts/inspect.ts";
import type { PlainJson } from "../../../../lib/record/exact-json.ts";
import { edited, readerOf } from "./draft.ts";

const KAFKA = { mode: "live", format: "json", start_offset: "earliest" };

/** What a form starts from, by `driver.kind`. */
export const STARTERS: Record<string, PlainJson> = {
  file: { kind: "file" },
  rest: { kind: "rest", rest: {} },
  db: { kind: "db", db: { kind: "postgres" } },
  stream: { kind: "stream", stream: { source: "kafka", kafka: KAFKA } },
  push: { kind: "push" },
};

/** What a block starts from when it is chosen, where its defaults would not do. */
export const BLOCK_STARTERS: Record<string, PlainJson> = { "/driver/stream/kafka": KAFKA };

export function startingText(driver: PlainJson | undefined): string {
  return JSON.stringify({ name: "", version: "v1", driver }, null, 2);
}

/** Whether a text is still the stored one or, for a new pipeline, one that a form starts from. */
export function isUntouched(text: string, stored: string | undefined): boolean {
  return stored === undefined ? Object.values(STARTERS).map(startingText).includes(text) : text === stored;
}

export function withUpload(text: string, upload: string): string {
  return edited(edited(text, "/driver/input", undefined), "/driver/upload", upload);
}

/** An inspection proposes a name only where there is none. */
export function forInspection(text: string): string {
  return readerOf(text)("/name") ? text : edited(text, "/name", undefined);
}

function freeName(wanted: string, taken: readonly string[]): string {
  let name = wanted;
  for (let number = 2; taken.includes(name); number++) name = `${wanted}-${number}`;
  return name;
}

/**
 * Fills in what the text leaves open from a proposal. A report holds no credential, so those that were typed are kept
 * from the text. If the driver was edited since `inspected`, the text stays as it is.
 */
export function withProposal(text: string, inspected: string, report: InspectReport, taken: readonly string[]): string {
  const own = readerOf(text);
  if (JSON.stringify(own("/driver")) !== JSON.stringify(readerOf(inspected)("/driver"))) return text;
  const proposed = readerOf(JSON.stringify(report.interface));
  const open = ["/record_id_paths", "/record_id_policy", "/required_paths"].filter((pointer) => !own(pointer));
  const edits: [string, PlainJson | undefined][] = [
    ["/name", own("/name") || freeName(report.interface.name, taken)],
    ["/driver", proposed("/driver")],
    ...report.credentials.map(({ pointer }): [string, PlainJson | undefined] => {
      // A list, such as a broker's addresses, is taken over whole.
      const holder = `/driver${pointer.replace(/\/\d+$/, "")}`;
      return [holder, own(holder)];
    }),
    ...open.map((pointer): [string, PlainJson | undefined] => [pointer, proposed(pointer)]),
  ];
  return edits.reduce((now, [pointer, value]) => edited(now, pointer, value), text);
}
