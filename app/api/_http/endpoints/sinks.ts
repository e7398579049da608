import { addSink } from "../../../../lib/ops/sinks/add.ts";
import { deleteSink } from "../../../../lib/ops/sinks/delete.ts";
import { getSink, listSinks } from "../../../../lib/ops/sinks/list.ts";
import { pauseSink, resumeSink } from "../../../../lib/ops/sinks/pause.ts";
import { rewindSink } from "../../../../lib/ops/sinks/rewind.ts";
import { discardSetAside, listSetAside, retrySetAside } from "../../../../lib/ops/sinks/set-aside.ts";
import { testSink } from "../../../../lib/ops/sinks/test.ts";
import { type Endpoint, endpoint } from "../endpoint.ts";

export const SINKS: Endpoint[] = [
  endpoint("GET", "/sinks", listSinks),
  endpoint("POST", "/sinks", addSink),
  endpoint("GET", "/sinks/{sink}", getSink),
  endpoint("DELETE", "/sinks/{sink}", deleteSink, { status: 204 }),
  endpoint("POST", "/sinks/{sink}/test", testSink),
  endpoint("POST", "/sinks/{sink}/pause", pauseSink),
  endpoint("POST", "/sinks/{sink}/resume", resumeSink),
  endpoint("POST", "/sinks/{sink}/rewind", rewindSink),
  endpoint("GET", "/sinks/{sink}/set-aside", listSetAside),
  endpoint("POST", "/sinks/{sink}/set-aside/retry", retrySetAside),
  endpoint("POST", "/sinks/{sink}/set-aside/discard", discardSetAside),
];
