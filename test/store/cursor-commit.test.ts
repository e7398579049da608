import { expect, test } from "vitest";
import { RootlineError } from "../../lib/base/errors.ts";
import { startApi } from "../support/http.ts";
import { filePipeline, useSession } from "../support/store.ts";

const session = useSession();

test("an API's last page commits with the cursor, so a run that ends there replays no old version", async () => {
  const feed = [1, 2, 3].map((rev) => ({ id: 1, rev }));
  const api = await startApi(({ query }) => ({
    json: { data: feed.filter(({ rev }) => rev >= Number(query.since ?? 0)), next: null },
  }));
  const pagination = { kind: "cursor", cursor: { cursor_param: "after", cursor_path: "/next" } };
  const lots = await filePipeline(session);
  await lots.revise({
    driver: { kind: "rest", rest: { url: api.url, items_pointer: "/data", pagination } },
    incremental: { path: "/rev", param: "since" },
  });
  const stop = new AbortController();
  await lots.run({ signal: stop.signal, onProgress: () => stop.abort(new RootlineError("INTERRUPTED", "")) });
  expect((await lots.run()).counts).toMatchObject({ read: 1, unchanged: 1 });
  expect((await lots.status()).headSeq).toBe(3);
});
