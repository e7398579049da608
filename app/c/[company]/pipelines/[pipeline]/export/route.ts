import type { WriteFormat } from "../../../../../../lib/formats/write/formats.ts";
import { exportRecords } from "../../../../../../lib/ops/records/export.ts";
import { type RouteProps, requestQuery } from "../../../../../_server/address.ts";
import { sendDownload } from "../../../../../_server/download.ts";
import { readFilter } from "../records/filter.ts";

export async function GET(request: Request, { params }: RouteProps<"company" | "pipeline">): Promise<Response> {
  const query = requestQuery(request);
  return sendDownload(exportRecords, { ...(await params), ...readFilter(query), format: query.format as WriteFormat });
}
