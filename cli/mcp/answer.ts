import { RootlineError } from "../../lib/base/errors.ts";
import { type PayloadWriter, wireText } from "../../lib/ops/wire.ts";
import { payloadJson } from "../../lib/record/envelope.ts";
import { payloadData } from "../../lib/record/payload.ts";

/** An answer has to fit a model's context. */
const MOST_CHARACTERS = 50_000;

/** A payload is given whole if it is within the first of these that lets the answer fit. */
const PAYLOAD_CHARACTERS = [20_000, 2000];

function cutAt(most: number): PayloadWriter {
  return (payload) => {
    const data = payloadData(payload);
    if (data.length <= most) return payloadJson(payload);
    return JSON.stringify({ kind: payload.kind, is_cut: true, characters: data.length, start: data.slice(0, most) });
  };
}

/**
 * The result as JSON text of a bounded size: long payloads are cut, and then the page is loaded again with fewer items.
 * It stays text, since a client would parse structured content with doubles.
 */
export async function boundedAnswer(load: (limit?: number) => Promise<unknown>, limit?: number): Promise<string> {
  const result = await load(limit);
  for (const most of PAYLOAD_CHARACTERS) {
    const text = wireText(result, cutAt(most));
    if (text.length <= MOST_CHARACTERS) return text;
  }
  if (limit !== undefined && limit > 1) return boundedAnswer(load, Math.floor(limit / 2));
  const message = `The answer is over ${MOST_CHARACTERS.toLocaleString("en")} characters. Look at it in the dashboard.`;
  throw new RootlineError("ANSWER_TOO_LARGE", message, { kind: "too_large" });
}
