import { exportDeadLetters } from "../../../../../lib/ops/dead-letters/export.ts";
import { numberIn, type RouteProps, requestQuery } from "../../../../_server/address.ts";
import { sendDownload } from "../../../../_server/download.ts";
import { readFilter } from "../filter.ts";

export async function GET(request: Request, { params }: RouteProps<"company">): Promise<Response> {
  const { id, ...query } = requestQuery(request);
  const ids = id === undefined ? undefined : [numberIn(id) ?? 0];
  return sendDownload(exportDeadLetters, { ...readFilter(query), ids, ...(await params) });
}
