import { z } from "zod";
import { mapBatches } from "../map-batches.ts";
import type { Source, SourceContext } from "../source.ts";
import type { Api } from "./api.ts";
import { fullBatches } from "./batches.ts";
import type { Body } from "./body.ts";
import { settingsDigest } from "./checkpoint.ts";
import { contentOf } from "./content.ts";
import { type Download, download } from "./download.ts";
import type { RestSettings } from "./schema.ts";

const savedValidators = z.object({
  settings: z.string(),
  etag: z.string().optional(),
  last_modified: z.string().optional(),
});

type Validators = Omit<z.output<typeof savedValidators>, "settings">;

function validatorsOf({ headers }: Download): Validators | undefined {
  const { etag, "last-modified": last_modified, date } = headers;
  if (etag) return { etag };
  // Another change within the same second would have the same time, and would never be read.
  return last_modified && last_modified !== date ? { last_modified } : undefined;
}

function conditions({ etag, last_modified }: Validators = {}): Record<string, string> {
  return { ...(etag && { "if-none-match": etag }), ...(last_modified && { "if-modified-since": last_modified }) };
}

/** The last batch alone carries the validators, so they are saved only once all of the data is. */
async function* readBody(body: Body, settings: string | undefined): Source {
  const content = await contentOf(body);
  const { last } = yield* fullBatches(body, content);
  const validators = settings && validatorsOf(body.response);
  yield { ...last, checkpoint: validators ? { settings, ...validators } : null };
  const { status, body: bytes } = body.response;
  return { whole: !content.isDoubtful && status !== 206 && bytes.size > 0 };
}

/** Reads an API that has no pages. */
export async function* readOnce(settings: RestSettings, api: Api, context: SourceContext): Source {
  const current = settings.conditional_requests && api.method === "GET" ? settingsDigest(settings, api) : undefined;
  const saved = savedValidators.safeParse(context.checkpoint).data;
  const response = await api.call({
    url: api.start,
    headers: conditions(saved?.settings === current ? saved : undefined),
    expected: [304],
    receive: (answer) => download(answer, settings),
  });
  if (response.status === 304) return { whole: false };
  try {
    const body = { response, settings, context, mask: api.secrets.mask };
    // The old validators stop describing what is stored with the first new batch.
    return yield* mapBatches(readBody(body, current), (batch) => ({ checkpoint: null, ...batch }));
  } finally {
    response.body.close();
  }
}
