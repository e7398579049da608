import type { Mask } from "../../base/mask.ts";
import { decodeText } from "../../formats/read/decode.ts";
import { encodingNamed } from "../../formats/read/encoding-names.ts";
import { Reading } from "../../formats/read/reading.ts";
import type { TextStream } from "../../formats/read/text-stream.ts";
import type { SourceContext } from "../source.ts";
import type { Download } from "./download.ts";
import { shown } from "./failure.ts";
import type { RestSettings } from "./schema.ts";

/** One response and all that is needed to read it. */
export interface Body {
  response: Download;
  settings: RestSettings;
  context: SourceContext;
  mask: Mask;
}

export interface Decoded {
  text: string;
  stream: TextStream;
}

export function typeOf({ response }: Body): string {
  return response.headers["content-type"] ?? "";
}

/** By the byte-order mark, else the `encoding` setting, else the declared charset, else as UTF-8. */
export async function decode(body: Body, limit = Infinity): Promise<Decoded> {
  const { response, settings, context } = body;
  const declared = encodingNamed(/;\s*charset\s*=\s*["']?([\w.:-]+)/i.exec(typeOf(body))?.[1] ?? "");
  // Many servers declare ISO-8859-1 or ASCII whatever they send, so bytes that are UTF-8 overrule those.
  const isServerDefault = declared === "windows-1252";
  const encoding = settings.encoding ?? (isServerDefault ? undefined : declared);
  const hints = isServerDefault ? { contentType: `charset=${declared}`, mayGuess: true } : {};
  const reading = new Reading(shown(response.url), { encoding }, context.warn);
  const stream = await decodeText(response.body.pieces(), reading, hints);
  let text = "";
  for await (const piece of stream.pieces) {
    text += piece;
    if (text.length >= limit) break;
  }
  return { text: text.slice(0, limit), stream };
}
