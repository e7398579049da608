import type { Source, SourceContext } from "../source.ts";
import { Api } from "./api.ts";
import { readOnce } from "./read-once.ts";
import { PagedRead } from "./read-pages.ts";
import type { RestSettings } from "./schema.ts";

export async function* readRest(settings: RestSettings, context: SourceContext): Source {
  const { pagination } = settings;
  const api = new Api(settings, context);
  try {
    if (!pagination) return yield* readOnce(settings, api, context);
    return yield* new PagedRead(settings, pagination, api, context).read();
  } finally {
    await api.close();
  }
}
